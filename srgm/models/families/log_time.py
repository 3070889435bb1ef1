from srgm.models.families.weibull import WeibullProcess
from srgm.models.location_scale import LARGEST_EXTREME, LOGISTIC, NORMAL, InLogTime

LIMITS = (WeibullProcess(),)


class LogNormal(InLogTime):
    id = "log-normal"
    name = "Log-normal"
    standard = NORMAL
    limits = LIMITS
    example = {"a": 110, "mu": 5.5, "sigma": 1.0}


class LogLogistic(InLogTime):
    id = "log-logistic"
    name = "Log-logistic"
    standard = LOGISTIC
    limits = LIMITS
    example = {"a": 110, "mu": 5.5, "sigma": 0.6}


class Frechet(InLogTime):
    id = "frechet"
    name = "Fréchet"
    standard = LARGEST_EXTREME
    limits = LIMITS
    example = {"a": 120, "mu": 5.0, "sigma": 1.0}
