"""gravity:fitfaults"""

from ...qgis_gravity.workflows.faults.settings import FAULT_JOB
from ..base import Group
from ..job_algorithm import VERDICTS, JobAlgorithm


class FitFaults(JobAlgorithm):
    ID, TITLE = "fitfaults", "Fit faults"
    GROUP = Group.LINE
    JOB = FAULT_JOB
    HELP = f"""Fits a fault that offsets the basement or a thin bed: the depth on each side, the
    dip, and whether the fault is normal or reverse. Faults on neighbouring lines are joined into
    traces.

    <b>Drawing the line.</b> Cross one fault, square to its strike, and go on for five times the
    bed's depth or more on each side. <i>Cross lines</i> lays many such lines from one stroke.

    <b>Which method.</b> For the edge of a basin, use <i>contact</i>, a thick step; give the fill's
    contrast if you know it. For a thin bed, use <i>joint</i>. Both find the fault, the level and
    the regional themselves, and give 95% intervals. <i>Depth-dip</i> (Abdelrahman and others, 2019)
    needs the fault's trace at the surface, from mapped faults, and the bed's own gravity level,
    from contrast and thickness.

    Gravity alone seldom separates the throw from the bed's thickness, so give the density contrast
    and the thickness if you know them. The bed is taken to be dense unless the contrast is
    negative. What the data do not resolve is NULL: a plain step gives one depth, and no throw or
    dip.

    {VERDICTS}"""
