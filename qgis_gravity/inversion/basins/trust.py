"""How much of the gravity is the basement's relief, wavelength by wavelength.

If relief makes the share s of a band's variance V, and the background the rest, then the background
is expected to be 1 - s times that band, and to differ from this with the variance s (1 - s) V. So
where s is 1 all the gravity is read as depth, and where it is 0 the wells stand alone. The shares
are not known, nor quite are the contrast and the compaction. Many guesses at them are averaged, by
how well each foretells the ties.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from ...arrays import Array
from ...interruption import checkpoint
from ..background.layers import layer_correlation
from .bands import Bands
from .forward import Fill
from .kriging import Sites, Sizes, local_covariance

#: What is believed before any tie is seen, as the mean and the deviation of a natural logarithm.
#: They are wide, to take in clean basins and those whose gravity tells nothing.
_PRIOR = (
    (-1.3, 1.8),  # the background's variance over the relief's, at middle wavelengths
    (0.0, 1.2),  # how much greater that ratio is at the longest wavelengths
    (0.0, 2.0),  # how much greater again in the plane
    (2.0, 1.5),  # and in the finer part of what sharpening adds
    (-3.5, 1.5),  # relief that leaves no gravity, as under isostasy, over the map's variance
    (0.2, 1.4),  # the factor on the variance of the local errors
)
_USUAL_CONTRAST = 0.3  # g/cm3: a greater one stands out further from the background

#: Detail that no basement could make shows that more of the same kind is among the rest. These turn
#: its share into the least ratios for the broad and the fine part of the sharpening.
_OF_TOO_SHARP = 10.0, 75.0

#: Guesses are drawn again, at most so often, until this share of them carries weight. Each
#: draw is a little wider than the last one's weights, so as not to miss the tails.
_ROUNDS, _ENOUGH, _WIDER = 8, 0.15, 1.1
_GUESSES, _FEW = 256, 20  # with no more ties than the latter, four times as many are cheap
_MOST_JUDGED = 60  # wells, and cells of outcrop


class Trust(NamedTuple):
    """What the ties bear out: the sizes; and, each with its standard error, the logarithm of the
    factor on the fill's contrasts and the change in its fading, which is 1 / compaction."""

    sizes: Sizes
    scale: Array
    fading: Array


@dataclass(frozen=True, eq=False)
class Belief:
    """What is known before the ties are seen. `depth` is a usual one, and `errors` are the standard
    errors of the `Trust`'s scale and fading. `too_sharp` is the share of the map's detail that is
    neither white noise nor within the basement's power to make."""

    bands: Bands
    contrast: float
    depth: float
    reach: float
    errors: Array
    too_sharp: float = 0.0

    def sizes(self, guesses: Array) -> Sizes:
        """For rows of guesses at the `_PRIOR`'s unknowns, in its deviations.

        The drifts are the broad and the fine part of the sharpening, the bands, and the terms.
        """
        bands, (means, deviations) = self.bands, np.transpose(_PRIOR)
        clutter, tilt, plane, sharp, unseen, local = (means + deviations * guesses).T[..., None]
        breadth = np.array([0, -1, *np.linspace(-1, 1, len(bands.depths)), 1])
        ratios = np.exp(clutter + tilt * breadth)
        ratios *= (_USUAL_CONTRAST / self.contrast) ** 2
        # Where part of a map is a plane, that plane is the background, and little else is.
        ratios[:, :-1] *= bands.evenness
        ratios[:, 1:2] *= np.exp(sharp)
        ratios[:, -1:] *= np.exp(plane) / bands.evenness
        least = np.multiply(_OF_TOO_SHARP, self.too_sharp)
        ratios[:, :2] += least
        other = ratios / (1 + ratios)
        mixed = other * (1 - other)
        doubt = mixed + np.exp(unseen + breadth)
        # The variance of unseen relief grows in proportion to its breadth, as rough ground's does.
        hidden = np.exp(unseen) * bands.variances.sum() * bands.depths / bands.depths[-1]
        terms = np.ones((len(guesses), len(bands.terms)))
        if bands.order is None:
            terms[:, 1:] = doubt[:, -1:]
        if not bands.maps.any():  # where no band is taken out, nor is what sharpening adds to it
            other[:, :2] = least / (1 + least)
        return Sizes(
            mixed[:, 2:-1] * bands.variances[:-1] + hidden,
            np.hstack([other, 0 * terms]),
            np.hstack([doubt, terms]),
            np.exp(local[:, 0]),
        )

    def tested(self, ties: Sites, gravity: Array, depths: Array, fill: Fill) -> Trust:
        """By the `depths` at the ties, which have this sharpened `gravity` and this `fill`."""
        some = np.concatenate(
            [_thinned(np.flatnonzero(each)) for each in (depths > 0, depths <= 0)]
        )
        ties, gravity, depths = ties.part(some), gravity[some], depths[some]
        fill = fill._replace(shares=fill.shares[:, None, some])
        squared = cdist(ties.places, ties.places, "sqeuclidean")
        parts = [layer_correlation(squared, each) for each in self.bands.depths]
        parts += [np.outer(each, each) for each in ties.drifts.T]
        parts += [local_covariance(ties, ties, self.reach)]
        flat = np.reshape(parts, (len(parts), squared.size))
        wells = np.count_nonzero(depths)
        # If only the wells fix the level, one of them tells nothing of the fill.
        telling = 1 - 1 / wells if wells == len(depths) > 0 and self.bands.order != -1 else 1

        def costs(guesses: Array) -> Array:
            sizes, (scale, fading) = self.sizes(guesses[:, 2:]), (guesses[:, :2] * self.errors).T
            guessed = fill.changed(0.0, fading[:, None])
            values = gravity - np.exp(scale[:, None]) * guessed.slab(depths)
            matrices = np.column_stack([sizes.layers, sizes.drifts, sizes.local]) @ flat
            matrices = matrices.reshape(len(guesses), *squared.shape) + np.diag(ties.noise**2)
            # It is the depths that were measured, so their likelihood needs the gravity of a metre.
            rates = scale[:, None] + np.log(np.abs(guessed.rate(depths)[:, depths > 0]))
            misfits = _misfits(matrices, values - sizes.means @ ties.drifts.T)
            return misfits - 2 * telling * rates.sum(axis=1)

        guesses, weights = _sampled(
            costs, 2 + len(_PRIOR), _GUESSES if len(some) > _FEW else 4 * _GUESSES
        )
        sizes = self.sizes(guesses[:, 2:])
        mean = Sizes(*(weights @ each for each in sizes))
        mean = mean._replace(drifts=mean.drifts + weights @ (sizes.means - mean.means) ** 2)
        shifts = weights @ guesses[:, :2]
        spreads = np.sqrt(weights @ (guesses[:, :2] - shifts) ** 2)
        found = np.array([shifts, spreads] if wells else [[0.0], [1.0]])
        return Trust(mean, *(found * self.errors).T)


def _thinned(every: Array) -> Array:
    return every[np.linspace(0, len(every) - 1, min(len(every), _MOST_JUDGED)).astype(int)]


def _sampled(costs: Callable[[Array], Array], unknowns: int, count: int) -> tuple[Array, Array]:
    """Guesses and their weights, by adaptive importance sampling from a standard normal prior."""
    draws = np.random.default_rng(0).normal(size=(count // 2, unknowns))
    draws = np.vstack([draws, -draws])
    draws = draws @ np.linalg.inv(np.linalg.cholesky(np.cov(draws.T))).T
    middle, root = np.zeros(unknowns), np.eye(unknowns)
    for _ in range(_ROUNDS):
        checkpoint()
        guesses = middle + draws @ root.T
        excess = costs(guesses) + (guesses**2 - draws**2).sum(axis=1)
        # The weights are flattened until enough of them count, and the next draw follows them.
        for heat in 1.5 ** np.arange(60):
            weights = np.exp((excess.min() - excess) / (2 * heat))
            weights /= weights.sum()
            if 1 / (weights @ weights) > _ENOUGH * count:
                break
        if heat == 1:
            break
        middle = weights @ guesses
        root = _WIDER * np.linalg.cholesky(np.cov(guesses.T, aweights=weights))
    return guesses, weights


def _misfits(matrices: Array, values: Array) -> Array:
    """Twice the negative logarithm of the likelihood of each row of values, up to a constant.

    A covariance that is bordered by its values has them, whitened, in the last row of its root.
    """
    bordered = np.pad(matrices, [(0, 0), (0, 1), (0, 1)])
    bordered[:, -1, :-1], bordered[:, -1, -1] = values, 1e300
    roots = np.linalg.cholesky(bordered)
    sizes = np.log(np.einsum("gii->gi", roots)[:, :-1])
    return np.asarray((roots[:, -1, :-1] ** 2 + 2 * sizes).sum(axis=1))
