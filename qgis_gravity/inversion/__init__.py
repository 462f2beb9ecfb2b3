"""The array API: distances in metres and gravity in mGal go in, frozen results come out.

The names listed here are public. The modules behind them need numpy and scipy only.
"""

from .bodies import Body
from .characteristic_points import CharacteristicPointsFit, fit_characteristic_points
from .depth_dip import DepthDipFit, fit_depth_dip
from .fault import Fault
from .fault_joint import FaultFit, JointFaultFit, fit_fault
from .joint import JointFit, fit_joint, fit_joint_each
from .layered import LayeredFit, TopsFit, fit_layered
from .regression import RegressionFit, fit_regression
from .shape_factor import ShapeFactorFit, fit_shape_factor
from .source_fit import SourceFit
from .talwani import layer_gravity
from .wells import Well
from .zogm import ZogmFit, fit_zogm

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
