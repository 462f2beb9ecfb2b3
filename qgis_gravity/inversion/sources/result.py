"""What every simple-body method returns."""

from __future__ import annotations

from dataclasses import dataclass

from ...arrays import Array
from .shapes import Body


@dataclass(frozen=True, eq=False)
class SourceFit:
    """A body and how well it explains the data.

    Attributes
    ----------
    regional_order
        Of the polynomial regional; -1 for none.
    regional, fitted
        mGal at the distances that were given: the regional, and the sources plus the regional.
        NaN outside the part of the line that the method used.
    rmse, r2
        The RMS misfit in mGal; and the squared correlation of the observed with the computed
        anomaly, both without the regional.
    """

    body: Body
    regional_order: int
    regional: Array
    fitted: Array
    rmse: float
    r2: float

    @property
    def shape(self) -> str:
        return self.body.shape

    @property
    def depth(self) -> float:
        return self.body.depth

    @property
    def position(self) -> float:
        return self.body.position
