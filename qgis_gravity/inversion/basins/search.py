"""Bott's (1960) iteration, which sharpens the gravity into that of a slab under each cell."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable

import numpy as np
from scipy.ndimage import zoom

from ...arrays import Array, rms
from ...interruption import checkpoint
from .bands import Bands
from .forward import Fill, attraction_from
from .kriging import Kriging, Sites
from .lattice import Lattice
from .ties import Ties, noise_of, slack_of, spread_over
from .trust import Belief, Trust

#: The model's floor is at these metres, or at so many times the deepest tie: the Moho under
#: mountains beside that under an ocean.
DEEPEST, _THICKEST = 20_000.0, 7.0

_STEPS, _PROFILE_STEPS, _MOMENTUM = 18, 30, 0.6
_RETHINK = 0, 3, 8  # the steps at which the trust and the short wells are reviewed
_BLUR = 0.6  # depths: the misfit is smoothed over this, since no basement makes a sharper one
_OUTCROP_TIES = 130
_LOCAL = 0.02  # of the greatest depth: the standard error that only neighbouring cells share
_FADED = 3.0  # lengths of compaction: below this, too little contrast is left to tell a depth


class Search:
    """`sharp` is the gravity, less `level`, that level layers as deep as each cell would have.

    It holds the background too, which `kriging` takes out. The iteration itself takes out only a
    plane and what the outcrop shows, so that the wells remain a fair test of its result.
    `order` is as in `Bands`, `errors` as in `Belief`, and `height` as in `Attraction`.
    """

    trust: Trust
    kriging: Kriging

    def __init__(
        self,
        lattice: Lattice,
        gravity: Array,
        fill: Fill,
        ties: Ties,
        order: int | None,
        errors: Array,
        height: Array | float,
    ) -> None:
        self.lattice, self.given, self.fill, self.ties = lattice, fill, fill, ties
        self.level = 0.0 if order == -1 else float(np.nanmedian(gravity))
        self.attraction = attraction_from(lattice, fill, height)
        self.height = height
        self.is_tied = ~ties.is_short
        self.data = lattice.filled(gravity) - self.level
        self._noise = max(noise_of(gravity), 1e-3 * float(np.ptp(self.data)), 1e-4)
        self.bands = Bands.of(lattice, gravity, ties.outcrop, order)
        if lattice.is_profile and len(ties.depths) == 1 and not ties.outcrop.any():
            # Neither a map nor a second tie can show a background here, so none is taken out.
            self.bands = self.bands._replace(maps=0 * self.bands.maps)
        usual = float(np.median(ties.depths)) if len(ties.depths) else 0.0
        contrast, reach = float(np.abs(fill.contrasts).max()), max(4 * lattice.cell, 2 * usual)
        self.belief = Belief(self.bands, contrast, reach, errors)
        dry = np.argwhere(ties.outcrop & np.isfinite(gravity)) * lattice.steps
        self._on_outcrop = dry[spread_over(dry, _OUTCROP_TIES)]
        self._slack = slack_of(ties)

    def solve(self, progress: Callable[[float], None]) -> None:
        """The first step is the formula for a slab, and each further one sharpens the relief."""
        steps = _PROFILE_STEPS if self.lattice.is_profile else _STEPS
        self.sharp, self.regional, pace = self.data, 0 * self.data, 0 * self.data
        self._drifts, self._local = [pace, pace], pace + self._noise
        for count in range(steps):
            checkpoint()
            progress(count / steps)
            self._tie(count in _RETHINK, count > 0)
            self.regional = self._stiff_regional()
            start = self.depth_of(self.sharp + _MOMENTUM * pace)
            misfit = self.data - self.regional - self.attraction(start, self.fill)
            whole, misfit = misfit, self._blurred(misfit, start)
            self.sharp = self.regional + self.fill.slab(start) + misfit
            if count > 0:
                pace = np.where(start > 0, _MOMENTUM * pace + misfit, 0.0)
            is_done = count > _RETHINK[-1] and rms(misfit[start > 0]) < 0.3 * self._noise
            if count + 1 in (*_RETHINK, steps) or is_done:
                self._weigh(start, whole - misfit)
            if is_done:
                break
        self._tie(True, True)

    def deepest(self, fill: Fill) -> float:
        drilled = float(self.ties.depths.max(initial=0.0))
        return max(min(max(DEEPEST, _THICKEST * drilled), _FADED * fill.compaction), 2 * drilled)

    def depth_of(self, sharp: Array) -> Array:
        depth = self.fill.depth_of(sharp - self.regional, self.deepest(self.fill))
        return np.where(self.ties.outcrop, 0.0, depth)

    def sites(self, places: Array) -> Sites:
        maps = self._local, *self._drifts, *self.bands.maps, *self.bands.terms
        local, *drifts = (self.lattice.at(each, places) for each in maps)
        return Sites(places, np.column_stack(drifts), local, np.full(len(places), self._noise))

    def tied_to(self, wells: Array, trust: Trust | None) -> tuple[Kriging, Trust]:
        """With these wells and the outcrop. The trust is found from them, unless it is given."""
        places = np.vstack([self.ties.places[wells], self._on_outcrop])
        drilled, fill = self.ties.depths[wells], self.given.at(self.lattice, places)
        depths, count = np.pad(drilled, (0, len(self._on_outcrop))), len(drilled)
        sites, gravity = self.sites(places), self.lattice.at(self.sharp, places)
        # A well is met all but exactly, unless it has slack or lies in a cell of outcrop.
        loose = self._slack[wells] + np.where(sites.local[:count] == 0, _LOCAL * drilled, 0.0)
        sites.noise[:count] = np.abs(fill.rate(depths)[:count]) * loose + self._noise / 300
        trust = trust or self.belief.tested(sites, gravity, depths, fill)
        values = gravity - fill.changed(trust.scale[0], trust.fading[0]).slab(depths)
        return Kriging(sites, values, self.bands.depths, self.belief.reach, trust.sizes), trust

    def _stiff_regional(self) -> Array:
        kriging, terms = self.kriging, [self.bands.maps[-1], *self.bands.terms]
        factors = kriging.factors
        regional = np.tensordot(factors[-len(terms) :], terms, 1)
        if not len(self._on_outcrop):
            return regional
        dry = np.arange(-len(self._on_outcrop), 0)
        sizes = kriging.sizes._replace(means=factors, drifts=0 * factors)
        kriging = replace(
            kriging, ties=kriging.ties.part(dry), values=kriging.values[dry], sizes=sizes
        )
        # Only the layers that are smooth between a few knots are taken, and are computed at those.
        counts = np.minimum(regional.shape, 120 if self.lattice.is_profile else 33)
        places = np.indices(counts.tolist()).reshape(2, -1).T / np.maximum(counts - 1, 1)
        places *= self.lattice.places[-1]
        knots = kriging.layers(places, self.lattice.size / counts.max() / 2) @ kriging.weights
        return regional + zoom(knots.reshape(counts), regional.shape / counts, mode="nearest")

    def _weigh(self, depth: Array, too_sharp: Array) -> None:
        """Find the share of detail that is `too_sharp`, what was sharpened, and local errors."""
        detail = rms((self.data - self._blurred(self.data, depth))[depth > 0])
        share = max(rms(too_sharp[depth > 0]) ** 2 - self._noise**2, 0.0) / (detail**2 + 1e-12)
        self.belief = replace(self.belief, too_sharp=share)
        added = np.where(self.ties.outcrop, 0.0, self.sharp - self.data)
        broad = np.where(self.ties.outcrop, 0.0, self._blurred(added, depth))
        self._drifts, deepest = [broad, added - broad], self.depth_of(self.data + broad).max()
        local = np.abs(self.fill.rate(depth)) * _LOCAL * self.ties.depths.max(initial=deepest)
        self._local = np.where(self.ties.outcrop, 0.0, local + self._noise / 10)

    def _blurred(self, misfit: Array, depth: Array) -> Array:
        """Gravity cannot show relief that is narrow for its depth, so noise must not make any."""
        unit = self.lattice.cell / 2
        level = np.log2(np.maximum(_BLUR * (depth + self.height) / unit, 0.5))
        blurred = misfit * np.maximum(-level, 0)
        for each in range(int(level.max()) + 2):
            weight = np.maximum(1 - np.abs(level - each), 0)
            if weight.any():
                blurred += weight * self.lattice.smoothed(misfit, unit * 2**each)
        return blurred

    def _tie(self, rethink: bool, is_sharpened: bool) -> None:
        """A short well ties only if the basement would otherwise lie above its end."""
        ties, before = self.ties, self.fill.compaction
        self.kriging, self.trust = self.tied_to(self.is_tied, None if rethink else self.trust)
        self.fill = self.given.changed(self.trust.scale[0], self.trust.fading[0])
        if self.fill.compaction != before:
            self.attraction = attraction_from(self.lattice, self.fill, self.height)
        if rethink and is_sharpened and ties.is_short.any():
            own = self.lattice.at(self.sharp, ties.places)
            own -= self.kriging.predict(self.sites(ties.places))[0]
            found = self.fill.at(self.lattice, ties.places).depth_of(own, self.deepest(self.fill))
            self.is_tied = self.is_tied | (found < ties.depths)
            self.kriging = self.tied_to(self.is_tied, self.trust)[0]
