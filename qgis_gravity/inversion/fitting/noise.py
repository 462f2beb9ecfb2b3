"""The size and the correlation of the noise, from what a fit leaves over.

Neighbouring cells of a real grid are not independent: they were interpolated from few stations,
and small bodies that no model includes add smooth wiggles. Treating them as independent makes an
interval shrink with every extra sample. Here the covariance of the noise is

    C = sum over j of variance_j x K_j

where K_0 is white noise and the other K_j are Gaussian correlations whose lengths double from one
sample to a fair part of the line. The variances are the non-negative ones for which M C M best
matches the outer product of the residuals, M being the projection that the fit applied. Matching
M C M rather than C allows for the noise that the fit itself absorbed.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from ...arrays import Array
from .correlations import Lattice
from .products import product
from .separable import Solution

#: The least noise, as a share of the data's range. Without it, rounding errors would choose among
#: models that all fit exactly; with it they tie, and the simplest wins.
_PRECISION = 1e-7


@dataclass(frozen=True)
class Noise:
    """A covariance, and how well it is known.

    Attributes
    ----------
    variances
        Of the white part, then of each Gaussian part, in mGal^2.
    freedom
        For Student's t: half the number of independent residuals (Satterthwaite's), since they
        must tell the noise's correlation as well as its size. The accuracy benchmark checks this.
    power
        The noise's variance as the model sees it: the mean over the model's own directions.
        A fall in the sum of squares means something only against this.
    """

    lattice: Lattice
    variances: Array
    freedom: float
    power: float

    def variance_of(self, weights: Array) -> Array:
        """The variance of each weighted sum of the observations; `weights` has one in each row."""
        gathered = self.lattice.gather(weights)
        smooth = (self.lattice.correlate(gathered) * gathered).sum(axis=2)
        return self.variances[0] * (weights**2).sum(axis=1) + self.variances[1:] @ smooth

    def covariance_of(self, weights: Array) -> Array:
        """As `variance_of`, for each pair of the sums."""
        gathered = self.lattice.gather(weights)
        smooth = np.tensordot(self.variances[1:], self.lattice.correlate(gathered), 1)
        return self.variances[0] * product(weights, weights.T) + product(smooth, gathered.T)

    def significance_of(self, pattern: Array) -> float:
        """Its strength, in standard deviations of the noise that has the same pattern."""
        variance = float(self.variance_of(pattern[None])[0])
        return float(pattern @ pattern / variance**0.5) if variance > 0 else 0.0


def estimate_noise(lattice: Lattice, solution: Solution, data_range: float) -> Noise:
    """The noise that would leave residuals like those of `solution`."""
    count = len(solution.residual)
    norms = np.sqrt((solution.jacobian**2).sum(axis=1))[:, None] + 1e-150
    model = np.linalg.qr(np.concatenate([solution.regional, solution.jacobian / norms]).T)[0].T
    vectors = np.concatenate([model, solution.residual[None]])
    gathered = lattice.gather(vectors)
    smooth = lattice.correlate(gathered)
    # forms[j] = V K_j V'
    forms = np.concatenate([product(vectors, vectors.T)[None], product(smooth, gathered.T)])
    in_model = forms[:, :-1, :-1].reshape(len(forms), -1)
    absorbed = np.trace(forms[:, :-1, :-1], axis1=1, axis2=2)

    # expected[i, j] = trace(M K_i M K_j), with M = I - model' model
    expected = np.empty((len(forms), len(forms)))
    expected[0] = expected[:, 0] = count - 2 * absorbed
    spread = (smooth[:, :-1] * np.sqrt(lattice.counts)).reshape(len(smooth), -1)
    expected[1:, 1:] = lattice.overlaps - 2 * product(spread, spread.T)
    expected += in_model @ in_model.T

    shares = _non_negative_fit(expected, forms[:, -1, -1] / max(solution.rss, 1e-300))
    left = float(shares @ expected[0])
    variances = shares * solution.rss / left
    variances[0] += (_PRECISION * data_range) ** 2
    freedom = max(left**2 / float(shares @ expected @ shares) / 2, 1.0)
    return Noise(lattice, variances, freedom, float(variances @ absorbed) / len(model))


def _non_negative_fit(gram: Array, observed: Array) -> Array:
    """The x >= 0 that minimises x' gram x - 2 x' observed; white noise if there is no other."""
    scale = np.sqrt(np.maximum(np.diag(gram), 1e-6))
    values, axes = np.linalg.eigh(gram / scale / scale[:, None])
    roots = np.sqrt(np.maximum(values, 1e-8))
    shares = nnls((axes * roots).T, axes.T @ (observed / scale) / roots, maxiter=200)[0] / scale
    return shares if shares @ gram[0] > 0 else np.eye(len(gram))[0]
