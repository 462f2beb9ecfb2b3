"""gravity:traceedges"""

from ...qgis_gravity.workflows.maps.settings import EDGE_JOB
from ..base import Group
from ..map_algorithm import MapAlgorithm


class TraceEdges(MapAlgorithm):
    ID, TITLE, JOB = "traceedges", "Trace edges", EDGE_JOB
    GROUP = Group.MAP
    HELP = """Traces the crests of the horizontal gradient, which lie over faults, contacts and the
    sides of bodies. Each line has the dense side on its right, where its ticks are. Only crests
    that stand out from the map's own roughness are kept: lower the <i>least clarity</i> for more.

    Without a <i>height</i>, the map is continued upward until noise no longer breaks the lines.
    Greater heights show deeper edges, and an edge that moves with height dips that way.

    To measure the faults, give the edges to <i>Cross lines</i>, and its lines to <i>Fit
    faults</i>."""
