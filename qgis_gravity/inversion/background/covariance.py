"""A covariance that is a sum of parts, and the sizes of the parts that the data show."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dgemv, dtrmm
from scipy.linalg.lapack import dpotrf, dpotri, dtrtri

from ...arrays import Array
from ...interruption import checkpoint
from ..fitting.products import product

#: The degrees of freedom that each part is granted before the data are seen. It keeps a layer that
#: the data cannot rule out from vanishing, which would make every interval too narrow.
_GRANTED = 0.3


def likelier_variances(
    parts: Array, variances: Array, least: Array, known: Array, values: Array, steps: int
) -> Array:
    """The variances of the `parts`, some steps nearer to those of greatest marginal likelihood.

    The `values` have the covariance `known`, plus each of the `parts`, of shape (parts, n, n),
    times its variance. No variance falls below its `least`. The steps are MacKay's (1992).
    """
    flat, diagonals = parts.reshape(len(parts), -1), np.einsum("jii->ji", parts)
    for _ in range(steps):
        checkpoint()
        lower = dpotri(_root(known + sum_of(parts, variances)), lower=1, overwrite_c=1)[0]
        weights = lower @ values + values @ lower - np.diag(lower) * values
        shown = product(parts, weights[:, None])[..., 0] @ weights
        expected = 2 * dgemv(1.0, flat.T, lower.T.ravel(), trans=1) - diagonals @ np.diag(lower)
        factors = (variances * shown + _GRANTED) / np.maximum(variances * expected, _GRANTED)
        variances = np.maximum(variances * factors, least)
    return variances


def sum_of(parts: Array, variances: Array) -> Array:
    return dgemv(1.0, parts.reshape(len(parts), -1).T, variances).reshape(parts.shape[1:])


def _root(matrix: Array) -> Array:
    root, failure = dpotrf(matrix.T, lower=1, overwrite_a=1)
    if failure:
        raise np.linalg.LinAlgError("The background's covariance is not positive definite.")
    return root


class Covariance(NamedTuple):
    """Held as the inverse of its Cholesky factor."""

    inverse_root: Array

    @classmethod
    def of(cls, matrix: Array) -> Covariance:
        return cls(dtrtri(_root(matrix.copy()), lower=1, overwrite_c=1)[0])

    def whiten(self, rows: Array) -> Array:
        """Rows of values at the readings, turned so that the noise in them is white, of size 1."""
        return dtrmm(1.0, self.inverse_root, rows.T, lower=1).T

    def weights(self, values: Array) -> Array:
        """The inverse of the covariance, times the values."""
        return self.inverse_root @ values @ self.inverse_root

    def left_out(self, values: Array) -> tuple[Array, Array]:
        """By how much each value exceeds what the others predict; and the standard error."""
        precision = (self.inverse_root**2).sum(axis=0)
        return self.weights(values) / precision, precision**-0.5
