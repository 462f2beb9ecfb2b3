"""Large matrix products that are fast inside QGIS too.

On Linux QGIS loads the GSL's plain CBLAS before numpy, whose `@` then binds to it and runs five
times slower. scipy calls BLAS by its Fortran names, which the GSL does not define.
"""

from __future__ import annotations

from scipy.linalg.blas import dgemm

from ...arrays import Array


def product(left: Array, right: Array) -> Array:
    """`left @ right`, where `right` is a single matrix."""
    if not left.size or not right.size:
        return left @ right
    rows, by_rows = left.reshape(-1, len(right)), right.flags.c_contiguous
    # Fortran sees a row-major array as its transpose, so ask for right' left' and copy nothing.
    result = dgemm(1.0, right.T if by_rows else right, rows.T, trans_a=not by_rows)
    return result.T.reshape(*left.shape[:-1], -1)
