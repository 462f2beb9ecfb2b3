"""gravity:sampleprofiles"""

from ...qgis_gravity.workflows.prepare.settings import SAMPLE_JOB
from ..base import Group
from ..job_algorithm import JobAlgorithm


class SampleProfiles(JobAlgorithm):
    ID, TITLE = "sampleprofiles", "Sample profiles"
    GROUP = Group.LINE
    JOB = SAMPLE_JOB
    HELP = """Reads gravity along each line, and writes a point for each sample, with its distance
    in ground metres from the line's first vertex and its gravity in mGal.

    The lines, the raster and the project may each have their own CRS. Each part of a multipart line
    is a profile of its own. Where the raster has no data, gravity is NULL: gaps are never bridged.

    Australian grids are often in gravity units (1 g.u. = 0.1 mGal) without saying so. The log tells
    which unit was taken."""
