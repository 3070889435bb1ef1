"""Synthetic logs, drawn from a model."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from srgm.estimate import as_positive
from srgm.log import FailureLog
from srgm.models import model_named

USUAL_END = 1000.0
USUAL_ROUNDS = 10.0


def simulate(
    model: str, params: Mapping[str, float] | None = None, end: float | None = None, seed: int | None = None
) -> FailureLog:
    """A synthetic log observed until `end`. The parameters left out take values that give about 100 failures."""
    family = model_named(model)
    if end is None:
        end = USUAL_END if "times" in family.log_kinds else USUAL_ROUNDS
    values = family.checked({**family.example, **(params or {})})
    with np.errstate(all="ignore"):
        return family.simulate(values, as_positive(end, "end"), np.random.default_rng(seed))
