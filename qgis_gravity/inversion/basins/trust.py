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
#: These and the constants below did best over basins, sea floors, ice beds and Mohos together.
_PRIOR = (
    (0.0, 1.6),  # the background's variance over the relief's, at middle wavelengths
    (-1.0, 1.2),  # how much greater that ratio is at the longest wavelengths
    (1.6, 2.0),  # how much greater again in the plane
    (-2.4, 1.5),  # relief that leaves no gravity, over the map's variance
    (0.0, 1.3),  # the factor on the variance of the local errors
)
_USUAL_CONTRAST = 0.3  # g/cm3: a greater one stands out further from the background
_MOST_CLUTTER = 60.0  # mGal RMS: a map that varies by more must owe most of it to relief
_HIDDEN = 0.3  # isostasy and compaction leave the broadest relief so much more than it shows
_LONE = 0.06  # the evenness below which a map holds a lone basin, whose plain would show isostasy

#: The standard error of the logarithm of a contrast that is not given. Such a contrast takes up any
#: overall share of background, which would only bias it, so the latter figure scales that down.
UNKNOWN, _IF_FREE = 0.7, 0.1

#: The factors on the ratio for the broad and the fine part of what sharpening adds. Then those on
#: the share of detail that no basement could make, which shows that more of its kind is among the
#: rest: they give the least ratios for those two parts, and more unseen relief.
_SHARPENED, _OF_TOO_SHARP, _ROUGHER = (2.0, 20.0), (30.0, 75.0), 30.0
_CAUTION = 1.3  # the ties' evidence is divided by this, since no guess is quite the truth

#: Guesses are drawn again, at most so often, until this share of them carries weight. Each
#: draw is a little wider than the last one's weights, so as not to miss the tails.
_ROUNDS, _ENOUGH, _WIDER = 8, 0.15, 1.1
_GUESSES, _FEW = 256, 20  # with no more ties than the latter, four times as many are cheap
_MOST_JUDGED = 70  # wells, and cells of outcrop


class Trust(NamedTuple):
    """What the ties bear out: the sizes; and, each with its standard error, the logarithm of the
    factor on the fill's contrasts and the change in its fading, which is 1 / compaction."""

    sizes: Sizes
    scale: Array
    fading: Array


@dataclass(frozen=True, eq=False)
class Belief:
    """What is known before the ties are seen. `errors` are those of the `Trust`'s scale and fading.
    `too_sharp` is the share of the map's detail that is neither white noise nor a basement's."""

    bands: Bands
    contrast: float
    reach: float
    errors: Array
    too_sharp: float = 0.0

    def sizes(self, guesses: Array) -> Sizes:
        """For rows of guesses at the `_PRIOR`'s unknowns, in its deviations.

        The drifts are the broad and the fine part of the sharpening, the bands, and the terms.
        """
        bands, (means, deviations) = self.bands, np.transpose(_PRIOR)
        clutter, tilt, plane, unseen, local = (means + deviations * guesses).T[..., None]
        breadth = np.array([0, -1, *np.linspace(-1, 1, len(bands.depths)), 1])
        ratios = np.exp(clutter + tilt * breadth) * min(_USUAL_CONTRAST / self.contrast, 1) ** 2
        fixed, whole = _IF_FREE if self.errors[0] >= UNKNOWN else 1.0, bands.variances.sum()
        ratios *= fixed / (1 + whole / _MOST_CLUTTER**2)
        # Where part of a map is a plane, that plane is the background, and little else is.
        ratios[:, :-1] *= bands.evenness
        ratios[:, -1:] *= np.exp(plane) / bands.evenness
        # Where no band is taken out, nor is what sharpening adds to it.
        ratios[:, :2] *= np.multiply(_SHARPENED, bands.maps.any())
        ratios[:, :2] += np.multiply(_OF_TOO_SHARP, self.too_sharp)
        other = ratios / (1 + ratios)
        mixed = other * (1 - other)
        hidden = _HIDDEN * fixed * bands.evenness / (bands.evenness + _LONE)
        other[:, 2:] -= hidden * (1 - other[:, 2:]) * (1 + breadth[2:]) / 2
        # The variance of unseen relief grows in proportion to its breadth, as rough ground's does.
        rough = (1 + _ROUGHER * self.too_sharp) * whole * bands.depths / bands.depths[-1]
        terms = np.ones((len(guesses), len(bands.terms)))
        if bands.order is None:
            terms[:, 1:] = mixed[:, -1:]
        layers = mixed[:, 2:-1] * bands.variances[:-1] + np.exp(unseen) * rough
        means, drifts = np.hstack([other, 0 * terms]), np.hstack([mixed, terms])
        return Sizes(layers, means, drifts, np.exp(local[:, 0]))

    def tested(self, ties: Sites, gravity: Array, depths: Array, fill: Fill) -> Trust:
        """By the `depths` at the ties, which have this sharpened `gravity` and this `fill`."""
        kinds = np.flatnonzero(depths > 0), np.flatnonzero(depths <= 0)
        some = np.concatenate([each[:: len(each) // _MOST_JUDGED + 1] for each in kinds])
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
            return (misfits - 2 * telling * rates.sum(axis=1)) / _CAUTION

        count = _GUESSES if len(some) > _FEW else 4 * _GUESSES
        guesses, weights = _sampled(costs, 2 + len(_PRIOR), count)
        sizes = self.sizes(guesses[:, 2:])
        mean = Sizes(*(weights @ each for each in sizes))
        mean = mean._replace(drifts=mean.drifts + weights @ (sizes.means - mean.means) ** 2)
        shifts = weights @ guesses[:, :2]
        spreads = np.sqrt(weights @ (guesses[:, :2] - shifts) ** 2)
        found = np.array([shifts, spreads] if wells else [[0.0], [1.0]])
        return Trust(mean, *(found * self.errors).T)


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
