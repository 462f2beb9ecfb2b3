"""gravity:traceformations"""

from ...qgis_gravity.workflows.tops.settings import TOPS_JOB
from ..base import Group
from ..job_algorithm import VERDICTS, JobAlgorithm


class TraceFormations(JobAlgorithm):
    ID, TITLE = "traceformations", "Trace formations"
    GROUP = Group.LINE
    JOB = TOPS_JOB
    HELP = f"""Carries the formation tops of one well or several along each line, with intervals.
    With outcrop and a density contrast, it traces the basement with no well.

    <b>Wells</b> are a point layer or a table, with a row or a column for each top, in metres or
    feet, as depths or elevations. A table also needs <i>x</i> and <i>y</i>, or <i>dist_m</i> along
    the line. Densities are optional, and a well may stop above the basement. The log says how the
    table was read.

    <b>Drawing the line.</b> Cross the basin anywhere. Wells and outcrop on the map about the line
    tie it too.

    <b>Which method.</b> Use <i>layered</i>: a 3D model whose thicknesses scale together until its
    attraction fits the gravity. One well fixes the datum, and several fix the regional too.
    <i>zogm</i> (Abdelfattah) only makes each top proportional to gravity, so it changes with the
    Bouguer datum and means nothing where gravity nears zero.

    With two wells or more, <i>blind_m</i> in the well ties is each top as the other wells predict
    it. That is your best guide to the error away from the wells.

    {VERDICTS}"""
