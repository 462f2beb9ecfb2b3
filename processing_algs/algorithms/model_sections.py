"""gravity:modelsections"""

from ...qgis_gravity.workflows.models.settings import MODEL_JOB
from ..base import Group
from ..job_algorithm import VERDICTS, JobAlgorithm


class ModelSections(JobAlgorithm):
    ID, TITLE = "modelsections", "Model sections"
    GROUP = Group.SECTION
    JOB = MODEL_JOB
    HELP = f"""Computes the gravity of a section that was drawn by hand, and can fit it. To draw
    one, use the job <i>Model</i> in the panel.

    <b>The model</b> is a layer of blocks, as the panel and <i>Fit bodies</i> make them, or a model
    file of <i>gmt talwani2d</i>: x along the line and z down, in metres, with each polygon's
    density contrast in its header. A line takes the blocks that have its name or lie along it, and
    a file is put under every line.

    With a DEM, gravity is computed on the ground, and z is measured from sea level.

    A fit stays near the drawing, and never turns a block inside out. Many models fit the same
    gravity, so a good fit shows only that yours is possible.

    {VERDICTS}"""
