from srgm.models.families.goel_okumoto import GoelOkumoto, RisingRate
from srgm.models.location_scale import LARGEST_EXTREME, LOGISTIC, NORMAL, SMALLEST_EXTREME, CutAtZero

LIMITS = (GoelOkumoto(), RisingRate())


class TruncatedNormal(CutAtZero):
    id = "truncated-normal"
    name = "Truncated normal"
    standard = NORMAL
    limits = LIMITS
    example = {"a": 105, "mu": 300, "sigma": 350}


class InflectionS(CutAtZero):
    id = "inflection-s"
    name = "Inflection S"
    standard = LOGISTIC
    limits = LIMITS
    example = {"a": 105, "mu": 300, "sigma": 200}


class Gompertz(CutAtZero):
    id = "gompertz"
    name = "Gompertz"
    standard = LARGEST_EXTREME
    limits = LIMITS
    example = {"a": 105, "mu": 250, "sigma": 250}


class TruncatedGumbelMin(CutAtZero):
    id = "truncated-gumbel-min"
    name = "Truncated Gumbel (min)"
    standard = SMALLEST_EXTREME
    limits = LIMITS
    example = {"a": 105, "mu": 400, "sigma": 450}
