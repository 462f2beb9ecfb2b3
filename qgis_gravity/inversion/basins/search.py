"""Bott's (1960) iteration for the depth to basement, with a regional that follows the ties."""

from __future__ import annotations

import math
from typing import Callable

import numpy as np

from ...arrays import Array, rms
from ...interruption import checkpoint
from .forward import Attraction, Fill
from .kriging import Kriging, Sites, Sizes
from .lattice import Lattice
from .ties import OF_DEPTH, Ties, noise_of, slack_of, spread_over, vagueness

#: Metres. Deeper than this, or than three times the deepest well, the model does not go.
DEEPEST = 20_000.0

_STEPS, _PROFILE_STEPS, _MOMENTUM = 18, 30, 0.6
_RETHINK = 0, 2, 6, 12  # the steps at which the kriging's sizes and the short wells are reviewed
_LITTLE = 0.03  # of the gravity's range
_BLUR = 0.6  # depths
_LEAST_RATE = 0.15  # of the rate at the surface, so that a step under compaction stays finite

#: Standard errors: as a share of what sharpening added, and of what the ties leave unexplained.
_OF_SHARPENING = _OF_CLUTTER = 0.15

#: Clutter is mostly broad: its whole is so many times its sharp part, which counts as so many ties.
_OF_SHARP, _SHARP_AS_TIES = 4.0, 2.0


class Search:
    """`depth` is what gravity gives, and may be negative; `kriging` corrects it to meet the ties.

    `order` is as in `Kriging`. With `finds_contrast` the fill is scaled to suit the wells.
    """

    kriging: Kriging

    def __init__(
        self,
        lattice: Lattice,
        gravity: Array,
        fill: Fill,
        ties: Ties,
        order: int | None,
        contrast_error: float,
        finds_contrast: bool,
    ) -> None:
        self.lattice, self.fill, self.ties, self._order = lattice, fill, ties, order
        self.contrast_error, self._finds_contrast = contrast_error, finds_contrast
        self.level = 0.0 if order == -1 else float(np.nanmedian(gravity))
        self.deepest = max(DEEPEST, 3 * ties.depths.max(initial=0.0))
        self.attraction = Attraction(lattice, fill.compaction)
        self.is_tied = ~ties.is_short
        self._data = lattice.filled(gravity) - self.level
        self._relief = max(float(np.ptp(self._data)), 1e-3)
        self._noise = max(noise_of(gravity), 1e-3 * self._relief)
        self._on_outcrop = spread_over(ties.outcrop & np.isfinite(gravity)) * lattice.steps
        self._knots = lattice.sparse(120 if lattice.is_profile else 33)
        self._slack, self._sizes, self._clutter = slack_of(ties), Sizes(), 0.0
        self._is_plane = False

    def solve(self, progress: Callable[[float], None]) -> None:
        """The first step is the formula for a slab, and each further one sharpens the relief.

        Where much of the gravity is not the basement's, sharpening would turn that into relief
        too. So the steps end when the misfit is half of that clutter.
        """
        steps = _PROFILE_STEPS if self.lattice.is_profile else _STEPS
        misfits, too_sharp, unexplained = self._iterate(steps, lambda done: progress(0.8 * done))
        self._clutter = self._clutter_of(float(unexplained[1:].min()), too_sharp[-1])
        enough = np.flatnonzero(misfits[2:-1] < self._clutter / 2) + 2
        if len(enough):
            self._iterate(enough[0], lambda done: progress(0.8 + 0.2 * done))
        self._tie(True)

    def inside(self, depth: Array) -> Array:
        return np.where(self.ties.outcrop, 0.0, np.clip(depth, 0.0, self.deepest))

    def sites(self, places: Array) -> Sites:
        own, sharpened, local = (self.lattice.at(each, places) for each in self._errors)
        drifts = self.contrast_error * (own + sharpened), _OF_SHARPENING * sharpened
        return Sites(places, np.column_stack(drifts), local, np.full(len(places), self._noise))

    def corrected(self, places: Array) -> tuple[Array, Array]:
        """The depth that meets the ties, and its standard error."""
        pieces = np.array_split(places, len(places) * (len(self.values) + 1) // 400_000 + 1)
        found = []
        for piece in pieces:
            checkpoint()
            found.append(self.kriging.predict(self.sites(piece), self.weights))
        whole, error = np.hstack(found)
        depth, regional, rate = (
            self.lattice.at(v, places) for v in (self.depth, self.regional, self.rate)
        )
        return depth - (whole - regional) / rate, error / np.abs(rate)

    def kriged_regional(self) -> Array:
        """At every cell, less `level`. It is smooth, so it is computed at only a few."""
        places, down, along = self._knots
        knots = (self.kriging.regional(places) @ self.weights).reshape(down.shape[1], -1)
        return down @ knots @ along.T

    def _clutter_of(self, unexplained: float, too_sharp: float) -> float:
        """The ties show it by what they leave unexplained. A few may agree by chance, so gravity
        that is too sharp to come from the basement, and is not white noise, counts as well."""
        spare = max(self.kriging.spare, 0.5)
        hinted = _OF_SHARP**2 * max(too_sharp**2 - self._noise**2, 0.0)
        mean = (spare * unexplained**2 + _SHARP_AS_TIES * hinted) / (spare + _SHARP_AS_TIES)
        return max(math.sqrt(mean), unexplained)

    def _iterate(self, steps: int, progress: Callable[[float], None]) -> Array:
        """Returns, for each step, the RMS of the misfit that the basement could mend, of that
        which is too sharp for it, and of what the ties left unexplained."""
        self.depth, self.regional = np.zeros((2, *self.lattice.shape))
        before, history = self.depth, []
        for count in range(steps):
            checkpoint()
            progress(count / steps)
            now = self.inside(self.depth)
            start, before = self.inside(now + _MOMENTUM * (now - before) if count > 2 else now), now
            misfit = self._data - self.regional - self.attraction(start, self.fill)
            whole, misfit = misfit, self._blurred(misfit, start)
            self._move(start, misfit, count in _RETHINK)
            size, too_sharp = (rms(each[start > 0]) for each in (misfit, whole - misfit))
            unexplained = self.kriging.unexplained(self.values)
            history.append((size, too_sharp, unexplained))
            is_little = max(unexplained, self._clutter) < _LITTLE * self._relief
            self._is_plane = is_little and self.kriging.spare > 0
            if count > 6 and size < 0.3 * self._noise:
                break
        return np.transpose(history)

    def _move(self, start: Array, misfit: Array, rethink: bool) -> None:
        surface, rate = (self.fill.rate(each) for each in (0 * start, start))
        self.rate = surface * np.maximum(rate / surface, _LEAST_RATE)
        self.depth = start + misfit / self.rate
        self._tie(rethink)
        regional = self.kriged_regional()
        self.depth = self.depth - (regional - self.regional) / self.rate
        self.regional = regional
        if self._finds_contrast:
            factor = np.clip(
                1 + self.kriging.drift(self.weights)[0] * self.contrast_error, 0.6, 1.6
            )
            self.fill = self.fill._replace(contrasts=self.fill.contrasts * factor)
            self.depth, self.rate = self.depth / factor, self.rate * factor

    def _blurred(self, misfit: Array, depth: Array) -> Array:
        """Gravity cannot show relief that is narrow for its depth, so noise must not make any."""
        unit = self.lattice.cell / 2
        level = np.log2(np.maximum(_BLUR * depth / unit, 0.5))
        blurred = misfit * np.maximum(-level, 0)
        for each in range(int(level.max()) + 2):
            weight = np.maximum(1 - np.abs(level - each), 0)
            if weight.any():
                blurred += weight * self.lattice.smoothed(misfit, unit * 2**each)
        return blurred

    def _tie(self, rethink: bool) -> None:
        """Find what the ties leave unexplained. A short well ties only where it has to."""
        lattice, ties, inside = self.lattice, self.ties, self.inside(self.depth)
        if rethink and ties.is_short.any() and hasattr(self, "kriging"):
            self._krige(False)
            self.is_tied = self.is_tied | (self.corrected(ties.places)[0] < ties.depths)
        slab = self.fill.slab(inside)
        sharpened = slab - lattice.smoothed(self._data - self.regional, lattice.cell)
        local = np.hypot(self.rate * vagueness(lattice, inside), _OF_CLUTTER * self._clutter)
        self._errors = slab, sharpened * (inside > 0), local * ~ties.outcrop
        self._krige(rethink)

    def _krige(self, rethink: bool) -> None:
        lattice, ties = self.lattice, self.ties
        places = np.vstack([ties.places[self.is_tied], self._on_outcrop])
        drilled, count = ties.depths[self.is_tied], int(self.is_tied.sum())
        sites, rate = self.sites(places), lattice.at(self.rate, places)
        # A well in a cell of outcrop need not be met exactly.
        loose = self._slack[self.is_tied] + OF_DEPTH * drilled * (sites.local[:count] == 0)
        sites.noise[:count] = 0.0
        miss = lattice.at(self.depth, places) - np.pad(drilled, (0, len(places) - count))
        self.values = lattice.at(self.regional, places) + rate * miss
        reach = max(4 * lattice.cell, 2 * float(np.median(drilled)) if count else 0.0)
        slack = np.abs(rate) * np.pad(loose, (0, len(places) - count))
        self.kriging = Kriging(
            sites,
            slack,
            self._order,
            self._relief,
            lattice.size,
            reach,
            self._sizes,
            self._is_plane,
        )
        if rethink:
            self.kriging = self.kriging.likeliest(self.values)
        self._sizes, self.weights = self.kriging.sizes, self.kriging.weights(self.values)
