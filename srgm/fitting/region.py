"""Profile-likelihood intervals: the least and the most that a figure reaches where the likelihood is high enough.

The region is traced in slices, so that it is followed along curved ridges, and each extreme is then zoomed in on.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from srgm.fitting.solution import Solution
from srgm.fitting.surface import Surface
from srgm.log import Array
from srgm.models.base import State, TimedModel

Figures = Callable[[TimedModel, State], Array]

MOST_NARROWINGS = 12
# By the number of free shapes: points along each side of a zoom, and the number of zooms.
ZOOMS = {1: (33, 6), 2: (7, 4)}


def figure_ranges(solution: Solution, drop: float, figures: Figures) -> tuple[Array, Array]:
    """The lowest and the highest of each figure, over all parameters within `drop` of the best log-likelihood.

    Every figure must be monotonic in the scale. The model's limits count as part of it.
    """
    cutoff = solution.height - drop
    ranges = [_Region(part, part.own_height - cutoff).ranges(figures) for part in _parts(solution, cutoff)]
    return np.min([low for low, _ in ranges], axis=0), np.max([high for _, high in ranges], axis=0)


def _parts(solution: Solution, cutoff: float) -> Iterator[Solution]:
    if solution.own_height >= cutoff:
        yield solution
    for limit in solution.limits:
        yield from _parts(limit, cutoff)


class _Region:
    def __init__(self, solution: Solution, drop: float) -> None:
        self.surface: Surface = solution.surface
        self.peak = solution.point
        self.height = partial(self.surface.height, data=self.surface.levels.fine)
        self.cutoff = float(self.height(self.peak[None])[0]) - drop

    def ranges(self, figures: Figures) -> tuple[Array, Array]:
        dimensions = len(self.peak)
        scores = self._scores(self.peak[None], figures)[:, 0]
        if dimensions:
            place = self._trace_line() if dimensions == 1 else self._trace_slices()
            scores = np.maximum(scores, self._zoom(place, figures, dimensions))
        lows, highs = np.split(scores, 2)
        return -lows, highs

    def _zoom(self, place: Callable[[Array], Array], figures: Figures, dimensions: int) -> Array:
        """The best of each score, over a unit cube that `place` maps onto the region."""
        side, zooms = ZOOMS[dimensions]
        mesh = _cube(2 * side + 3, dimensions)
        scores = self._scores(place(mesh), figures)
        goals = np.arange(len(scores))
        centres, reach, offsets = mesh[scores.argmax(axis=1)], 1.2 / (side + 1), _cube(side, dimensions)
        for _ in range(zooms):
            trials = centres[:, None] + reach * offsets
            scores = self._scores(place(trials.reshape(-1, dimensions)), figures)
            scores = scores.reshape(len(goals), len(goals), -1)[goals, goals]
            centres, reach = trials[goals, scores.argmax(axis=1)], reach * 2.4 / (side - 1)
        return scores.max(axis=1)

    def _scores(self, points: Array, figures: Figures) -> Array:
        """Each figure's negated lowest value, then its highest, over the scales allowed at each point."""
        surface = self.surface
        heights, state = surface.evaluate(np.clip(points, surface.lows, surface.highs), surface.levels.fine)
        inside = heights >= self.cutoff
        spare = (heights[inside] - self.cutoff) * (not surface.scale_is_fixed)
        log_scale = (state.log_scale[inside] + _scale_shifts(spare / state.failures)).ravel()
        shape = tuple(np.tile(values[inside], 2) for values in state.shape)
        values = figures(surface.model, State(log_scale, shape, state.failures))
        values = values.reshape(len(values), 2, len(spare))
        scores = np.full((2 * len(values), len(points)), -np.inf)
        scores[:, inside] = np.fmax(np.concatenate([-values.min(axis=1), values.max(axis=1)]), -np.inf)
        return scores

    def _trace_line(self) -> Callable[[Array], Array]:
        def heights(trials: Array) -> Array:
            return self.height(trials.reshape(-1, 1))[None]

        low, high, _ = self._narrow(heights, self.surface.lows, self.surface.highs, 33, self.peak)
        return lambda cube: (low + high) / 2 + cube * (high - low) / 2

    def _trace_slices(self) -> Callable[[Array], Array]:
        lows, highs = self.surface.lows, self.surface.highs

        def slices(outer: Array) -> tuple[Array, Array, Array]:
            def heights(inner: Array) -> Array:
                points = np.stack(np.broadcast_arrays(inner, outer[:, None]), axis=-1)
                return self.height(points.reshape(-1, 2)).reshape(inner.shape)

            return self._narrow(heights, np.full_like(outer, lows[0]), np.full_like(outer, highs[0]), 9)

        low, high, _ = self._narrow(lambda outer: slices(outer[0])[2][None], lows[1:], highs[1:], 11, self.peak[1:])
        knots = np.linspace(low[0], high[0], 15)
        starts, stops, _ = slices(knots)
        widths = np.pad((stops - starts) / 2, 1, mode="edge")
        widths = np.maximum.reduce([widths[:-2], widths[1:-1], widths[2:]])

        def place(cube: Array) -> Array:
            outer = (low + high) / 2 + cube[:, 1] * (high - low) / 2
            inner = np.interp(outer, knots, (starts + stops) / 2) + cube[:, 0] * np.interp(outer, knots, widths)
            return np.stack([inner, outer], axis=-1)

        return place

    def _narrow(
        self, heights_at: Callable[[Array], Array], low: Array, high: Array, count: int, keep: Array | None = None
    ) -> tuple[Array, Array, Array]:
        """Shrinks each interval around its part above the cutoff, or else its top. Also gives the best height seen."""
        rows = np.arange(len(low))
        for _ in range(MOST_NARROWINGS):
            trials = low[:, None] + (high - low)[:, None] * np.linspace(0, 1, count)
            if keep is not None:
                trials[rows, np.abs(trials - keep[:, None])[:, 1:-1].argmin(axis=1) + 1] = keep
                trials.sort(axis=1)
            heights = heights_at(trials)
            best = heights.max(axis=1)
            wanted = heights >= np.minimum(best, self.cutoff)[:, None]
            first = np.maximum(wanted.argmax(axis=1) - 1, 0)
            last = np.minimum(count - wanted[:, ::-1].argmax(axis=1), count - 1)
            low, high = trials[rows, first], trials[rows, last]
            hopeless = best - np.minimum(heights[rows, first], heights[rows, last]) < (self.cutoff - best) / 2
            if np.all((last - first >= count // 2) | hopeless):
                break
        return low, high, best


def _cube(side: int, dimensions: int) -> Array:
    return np.stack(np.meshgrid(*[np.linspace(-1, 1, side)] * dimensions), axis=-1).reshape(-1, dimensions)


def _scale_shifts(spare_per_failure: Array) -> Array:
    """Both roots s of eˢ − 1 − s = spare: how far ln(scale) can move down and up."""
    reach = np.sqrt(2 * spare_per_failure) + 1e-12
    shifts = np.stack([-reach - spare_per_failure, reach])
    for _ in range(6):
        shifts -= (np.expm1(shifts) - shifts - spare_per_failure) / np.expm1(shifts)
    return shifts
