"""gravity:eulerdepths"""

from ...qgis_gravity.workflows.maps.settings import EULER_JOB
from ..base import Group
from ..map_algorithm import MapAlgorithm


class EulerDepths(MapAlgorithm):
    ID, TITLE, JOB = "eulerdepths", "Euler depths", EULER_JOB
    GROUP = Group.MAP
    HELP = """Euler deconvolution, with one solution for each source and not a spray. Its error
    includes how the depth changes as the map is continued upward, and how badly the index fits.

    The <i>structural index</i> is that of gravity, one less than the magnetic one. The depth is to
    the centre of a sphere (2) or a cylinder (1), the top of a pipe (1), the edge of a thin sheet
    (0), or the top of a thick contact (-1). Without one, each source takes the index that fits.

    <b>A real body is none of these</b>, and its Euler depth is seldom its top. Use <i>Fit
    bodies</i> before you drill."""
