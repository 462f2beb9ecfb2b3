"""The GeoPandas API: a GeoDataFrame of lines in, GeoDataFrames out.

Messages go to the logger ``qgis_gravity``: the unit of gravity as information, and lines that
could not be sampled as warnings.
"""

from .basins import map_basement
from .bodies import fit_bodies
from .density import cut_model, find_bodies, invert_density
from .faults import fit_faults
from .gridding import grid_stations
from .maps import euler_depths, filter_grid, trace_edges
from .models import model_sections
from .prepare import cross_lines, import_grid, sample_profiles
from .reduction import reduce_stations
from .sections import export_sections
from .sources import estimate_sources
from .tables import interpret_table
from .tops import trace_formations

__all__ = [
    "cross_lines",
    "cut_model",
    "estimate_sources",
    "euler_depths",
    "export_sections",
    "filter_grid",
    "find_bodies",
    "fit_bodies",
    "fit_faults",
    "grid_stations",
    "import_grid",
    "interpret_table",
    "invert_density",
    "map_basement",
    "model_sections",
    "reduce_stations",
    "sample_profiles",
    "trace_edges",
    "trace_formations",
]
