"""The array API: distances in metres and gravity in mGal go in, frozen results come out.

The names listed here are public. The modules behind them need numpy and scipy only.
"""

from .faults.depth_dip import DepthDipFit, fit_depth_dip
from .faults.joint import FaultFit, JointFaultFit, fit_fault
from .faults.slab import Fault
from .sources.characteristic_points import CharacteristicPointsFit, fit_characteristic_points
from .sources.joint import JointFit, fit_joint, fit_joint_each
from .sources.regression import RegressionFit, fit_regression
from .sources.result import SourceFit
from .sources.shape_factor import ShapeFactorFit, fit_shape_factor
from .sources.shapes import Body
from .tops.layered import LayeredFit, TopsFit, fit_layered
from .tops.talwani import layer_gravity
from .tops.wells import Well
from .tops.zogm import ZogmFit, fit_zogm

__all__ = [
    "Body",
    "CharacteristicPointsFit",
    "DepthDipFit",
    "Fault",
    "FaultFit",
    "JointFaultFit",
    "JointFit",
    "LayeredFit",
    "RegressionFit",
    "ShapeFactorFit",
    "SourceFit",
    "TopsFit",
    "Well",
    "ZogmFit",
    "fit_characteristic_points",
    "fit_depth_dip",
    "fit_fault",
    "fit_joint",
    "fit_joint_each",
    "fit_layered",
    "fit_regression",
    "fit_shape_factor",
    "fit_zogm",
    "layer_gravity",
]
