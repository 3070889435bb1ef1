import numpy as np

from srgm.models.location_scale import CutAtZero, Standard
from srgm.models.parameters import Axis


class LongTailedPeak(CutAtZero):
    """A Cauchy distribution cut at 0: a rush of reports, then a trickle that falls as 1/t².

    Only the forecast uses it. Its likelihood can have many maxima, which an average over parameters doesn't mind.
    """

    id = "long-tailed-peak"
    name = "Long-tailed peak"
    standard = Standard(
        lambda z: -np.log(np.pi * (1 + z * z)),
        lambda z: np.log(np.arctan2(1, -z) / np.pi),
        lambda z: np.log(np.arctan2(1, z) / np.pi),
        Axis(-20, 20, (-5, 5, 11)),
    )
    example = {"a": 120, "mu": 300, "sigma": 150}
