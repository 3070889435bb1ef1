"""Checks on the user's own log: trend, goodness of fit, backtest."""
