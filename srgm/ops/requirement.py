"""Which availability and MTTF does each of n workstations need, for a shared job to meet its deadline?"""

from __future__ import annotations

from srgm.ops._checks import fraction, positive


def mttf_for_availability(availability: float, mttr: float) -> float:
    """The MTTF that gives this availability in the long run, in the unit of `mttr`."""
    availability = fraction(availability, "availability")
    return positive(mttr, "mean repair time (MTTR)") * availability / (1 - availability)
