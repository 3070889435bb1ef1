"""One short file per model, or per pair of close relatives."""
