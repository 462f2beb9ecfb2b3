"""gravity:estimatesources"""

from ...qgis_gravity.workflows.sources.settings import SOURCE_JOB
from ..base import Group
from ..job_algorithm import HOW_TO_DRAW, VERDICTS, JobAlgorithm


class EstimateSources(JobAlgorithm):
    ID, TITLE = "estimatesources", "Estimate sources"
    GROUP = Group.LINE
    JOB = SOURCE_JOB
    HELP = f"""Finds the depth and shape of the body under a closed high or low: a sphere (a dome,
    an ore body, a cavity), a horizontal cylinder (a channel, a ridge) or a vertical cylinder (a
    pipe). Depth is to the <i>centre</i> of the first two, and to the <i>top</i> of a pipe.

    {HOW_TO_DRAW}

    <b>Which method.</b> Use <i>joint</i> unless you must cite another. It fits body and regional
    together, gives a 95% interval, and uses the map beside the line to correct for a line that is
    off centre or oblique. <i>Regression</i> (Tlas and Asfahani) comes out shallow on noisy data.
    <i>Shape-factor</i> (Essa) tells how far the shape is from a simple one.
    <i>Characteristic-points</i> (Abdelrahman and El-Araby) suits a strong regional, and needs the
    peak near the middle of the line. <i>All</i> writes a row for each, and flags disagreement.

    Set the shape if geology tells you it: that narrows the interval most. A density contrast gives
    the radius. For a step use <i>Fit faults</i>, and for a basin <i>Trace formations</i>.

    {VERDICTS}"""
