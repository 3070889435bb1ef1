"""Each model written out from its textbook definition or scipy.stats, with none of the package's code."""

import numpy as np
from scipy import stats


def finite(total, distribution):
    return (lambda t: total * distribution.cdf(t)), (lambda t: total * distribution.pdf(t))


def cut_at_zero(family):
    def curves(p):
        whole = family(p["mu"], p["sigma"])
        total = p["a"] / whole.sf(0)
        return (lambda t: total * (whole.sf(0) - whole.sf(t))), (lambda t: total * whole.pdf(t))

    return curves


def in_log_time(family):
    def curves(p):
        logged = family(p["mu"], p["sigma"])
        return (lambda t: p["a"] * logged.cdf(np.log(t))), (lambda t: p["a"] * logged.pdf(np.log(t)) / t)

    return curves


# The mean count and the intensity.
POISSON = {
    "weibull": lambda p: finite(p["a"], stats.weibull_min(p["beta"], scale=p["lambda"] ** (-1 / p["beta"]))),
    "goel-okumoto": lambda p: finite(p["a"], stats.expon(scale=1 / p["b"])),
    "delayed-s": lambda p: finite(p["a"], stats.gamma(2, scale=1 / p["b"])),
    "gamma": lambda p: finite(p["a"], stats.gamma(p["k"], scale=1 / p["b"])),
    "pareto": lambda p: finite(p["a"], stats.lomax(p["alpha"], scale=p["c"])),
    "log-normal": in_log_time(stats.norm),
    "log-logistic": in_log_time(stats.logistic),
    "frechet": in_log_time(stats.gumbel_r),
    "truncated-normal": cut_at_zero(stats.norm),
    "inflection-s": cut_at_zero(stats.logistic),
    "gompertz": cut_at_zero(stats.gumbel_r),
    "truncated-gumbel-min": cut_at_zero(stats.gumbel_l),
    "weibull-process": lambda p: (
        lambda t: p["lambda"] * t ** p["beta"],
        lambda t: p["lambda"] * p["beta"] * t ** (p["beta"] - 1),
    ),
    "musa-okumoto": lambda p: (lambda t: p["a"] * np.log1p(p["b"] * t), lambda t: p["a"] * p["b"] / (1 + p["b"] * t)),
    "constant-rate": lambda p: (lambda t: p["lambda"] * t, lambda t: p["lambda"] + 0 * t),
}

# The distribution of gap i, counted from 1.
GAPS = {
    "jelinski-moranda": lambda p, i: stats.expon(scale=1 / (p["k"] * (p["N"] - i + 1))),
    "schick-wolverton": lambda p, i: stats.rayleigh(scale=(p["k"] * (p["N"] - i + 1)) ** -0.5),
    "geometric": lambda p, i: stats.expon(scale=1 / (p["D"] * p["r"] ** (i - 1))),
    "littlewood-verrall": lambda p, i: stats.lomax(p["alpha"], scale=p["beta0"] + p["beta1"] * i),
}


def loglik(model, params, log):
    with np.errstate(all="ignore"):
        if model == "hypergeometric":
            known = np.cumsum(log.counts) - log.counts
            return stats.hypergeom.logpmf(log.counts, params["N"], params["N"] - known, log.sensed).sum()
        if model in GAPS:
            order, quiet = np.arange(1.0, log.failures + 1), log.end - log.times[-1]
            last = GAPS[model](params, np.float64(log.failures + 1)).logsf(quiet) if quiet else 0.0
            return GAPS[model](params, order).logpdf(np.diff(log.times, prepend=0)).sum() + last
        mean, intensity = POISSON[model](params)
        if log.kind == "counts":
            return stats.poisson.logpmf(log.counts, np.diff(mean(log.times), prepend=0)).sum()
        return np.log(intensity(log.times)).sum() - mean(log.end)
