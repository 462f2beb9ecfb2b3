"""The provider `gravity`."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .algorithms.cross_lines import CrossLines
from .algorithms.cut_model import CutModel
from .algorithms.estimate_sources import EstimateSources
from .algorithms.euler_depths import EulerDepths
from .algorithms.export_sections import ExportSections
from .algorithms.filter_grid import FilterGrid
from .algorithms.find_bodies import FindBodies
from .algorithms.fit_bodies import FitBodies
from .algorithms.fit_faults import FitFaults
from .algorithms.grid_stations import GridStations
from .algorithms.import_grid import ImportGrid
from .algorithms.interpret_table import InterpretTable
from .algorithms.invert_density import InvertDensity
from .algorithms.make_report import MakeReport
from .algorithms.map_basement import MapBasement
from .algorithms.model_sections import ModelSections
from .algorithms.reduce_stations import ReduceStations
from .algorithms.sample_profiles import SampleProfiles
from .algorithms.trace_edges import TraceEdges
from .algorithms.trace_formations import TraceFormations

_ALGORITHMS = (
    SampleProfiles,
    FitBodies,
    EstimateSources,
    FitFaults,
    TraceFormations,
    MapBasement,
    InvertDensity,
    FindBodies,
    CutModel,
    ModelSections,
    CrossLines,
    InterpretTable,
    ReduceStations,
    GridStations,
    ImportGrid,
    ExportSections,
    MakeReport,
    FilterGrid,
    TraceEdges,
    EulerDepths,
)


def plugin_icon() -> QIcon:
    return QIcon(str(Path(__file__).parents[1] / "icon.svg"))


class GravityProvider(QgsProcessingProvider):
    def id(self) -> str:
        return "gravity"

    def name(self) -> str:
        return "Gravity Profiler"

    def icon(self) -> QIcon:
        return plugin_icon()

    def loadAlgorithms(self) -> None:
        for algorithm in _ALGORITHMS:
            self.addAlgorithm(algorithm())
