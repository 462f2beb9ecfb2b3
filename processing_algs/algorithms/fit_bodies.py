"""gravity:fitbodies"""

from ...qgis_gravity.workflows.bodies.settings import BODY_JOB
from ..base import Group
from ..job_algorithm import HOW_TO_DRAW, VERDICTS, JobAlgorithm


class FitBodies(JobAlgorithm):
    ID, TITLE = "fitbodies", "Fit bodies"
    GROUP = Group.LINE
    JOB = BODY_JOB
    HELP = f"""Fits a body of finite size to the map about a closed high or low, or a ridge: a
    pluton, a salt pillow, a sill, a dyke or a cave. It gives the depth to the top and the base, the
    outline, the volume and the excess mass.

    {HOW_TO_DRAW}

    It needs nothing but the line. The regional and the neighbouring bodies are fitted with it. A
    density contrast narrows the intervals most, and so do a known top, wells and outcrop. In hills
    give the DEM, and for an airborne grid its elevation.

    <b>The intervals are lopsided.</b> A spire on the roof or a root below the floor adds little
    gravity, so the top may be much shallower than fitted, and the base much deeper. Plan by the
    interval, not by the best fit.

    {VERDICTS}"""
