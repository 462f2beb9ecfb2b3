"""The array API: distances in metres and gravity in mGal go in, frozen results come out.

The names listed here are public. The modules behind them need numpy and scipy only.
"""

from .bodies import Body
from .characteristic_points import CharacteristicPointsFit, fit_characteristic_points
from .joint import JointFit, fit_joint
from .regression import RegressionFit, fit_regression
from .shape_factor import ShapeFactorFit, fit_shape_factor
from .source_fit import SourceFit

__all__ = [
    "Body",
    "CharacteristicPointsFit",
    "JointFit",
    "RegressionFit",
    "ShapeFactorFit",
    "SourceFit",
    "fit_characteristic_points",
    "fit_joint",
    "fit_regression",
    "fit_shape_factor",
]
