"""Gauss-Newton steps to the depth of the basement under a column of formations."""

from __future__ import annotations

import numpy as np

from ...arrays import Array, rms
from ...units import GRAVITATIONAL_CONSTANT
from ..fitting.observations import Observations
from ..fitting.smoothing import bounded_solve, equivalent_noise, roughness, smoothing_weight
from .talwani import gravity_and_slopes

_MOST_STEPS = 12
_SETTLED = 1e-3  # of the mean depth, as the RMS of a step

#: The weight of the first fit's smoothing, which is strong enough to hide relief whose wavelength
#: is under about four times its depth.
_CAUTION = 3e-3

#: No grid is trusted beyond this share of its range, however smooth gridding has made it.
_LEAST_NOISE = 1e-3

#: The RMS slope beyond which the basement is smoothed more than the noise alone calls for.
_STEEPEST = 0.7

#: Metres. Deeper than this, or than three times the deepest well, the model does not go.
DEEPEST = 20_000.0


class BasementSearch:
    """`shares` has each top as a share of the basement's depth, and `drilled` is NaN where that
    depth is free, both at the `nodes`. The columns of `regionals` are fitted too."""

    def __init__(
        self,
        data: Observations,
        nodes: Array,
        shares: Array,
        contrasts: Array,
        drilled: Array,
        regionals: Array,
    ) -> None:
        self._data, self._nodes = data, nodes
        self._regionals = np.linalg.qr(regionals)[0] if regionals.size else regionals
        self._shares, self._contrasts = shares, contrasts
        self._tied = ~np.isnan(drilled)
        self._scale = float(np.nanmax(drilled))
        self._move_to(np.interp(nodes, nodes[self._tied], drilled[self._tied]))

    def solve(self) -> Array:
        """A first, cautious fit shows how much of the data no basement at this depth can explain.
        The second is smoothed to match that, or smooth noise would be fitted as deep relief."""
        if self._tied.all():
            return self._basement
        self._descend(None)
        self._descend(
            max(equivalent_noise(self._residual), _LEAST_NOISE * float(np.ptp(self._data.gravity)))
        )
        return self._basement

    def _move_to(self, basement: Array) -> None:
        tops = self._shares * basement
        computed, slopes = gravity_and_slopes(
            self._data.along, self._nodes, tops, self._contrasts, self._shares
        )
        both = np.column_stack([self._data.gravity - computed, slopes])
        both -= self._regionals @ (self._regionals.T @ both)
        self._basement, self._residual, self._jacobian = basement, both[:, 0], both[:, 1:]

    def _descend(self, least_noise: float | None) -> None:
        nodes, deepest = self._nodes, max(DEEPEST, 3 * self._scale)
        for _ in range(_MOST_STEPS):
            start, jacobian = self._basement, self._jacobian
            target = self._residual + jacobian @ start
            penalty = roughness(nodes, self._scale, start)
            if least_noise is None:
                column = self._contrasts @ np.diff(self._shares[1:], axis=0, prepend=0.0)
                slab = 2 * np.pi * GRAVITATIONAL_CONSTANT * np.abs(column).max() * start.mean()
                penalty *= _CAUTION * slab**2 / self._data.spacing
            else:
                penalty *= smoothing_weight(
                    jacobian, target, penalty, start, self._tied, least_noise
                )
            normal, right = jacobian.T @ jacobian, jacobian.T @ target
            for _ in range(30):
                wanted = bounded_solve(normal + penalty, right, start, self._tied, deepest)
                if np.diff(wanted) ** 2 @ (1 / np.diff(nodes)) <= _STEEPEST**2 * np.ptp(nodes):
                    break
                penalty *= 2

            before = self._cost(penalty)
            for share in (1.0, 1 / 3, 1 / 9, 1 / 27, 0.0):
                self._move_to(start + share * (wanted - start))
                if self._cost(penalty) <= before:
                    break
            if rms(self._basement - start) < _SETTLED * start.mean():
                return

    def _cost(self, penalty: Array) -> float:
        return float(self._residual @ self._residual + self._basement @ penalty @ self._basement)
