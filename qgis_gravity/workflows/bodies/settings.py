"""The settings, the method and the outputs of the job."""

from ...layers.bodies import BLOCKS, BODIES, BODY_OUTLINES, NEIGHBOURS, RIVALS
from ...layers.samples import FITTED_SAMPLES
from ..shared.settings import (
    CONTRAST_ERROR,
    OBSERVATION_HEIGHT,
    OURS,
    REGIONAL,
    TEXT,
    TOP_DEPTH,
    USE_MAP,
    JobType,
    Method,
    Setting,
    contrast_setting,
)
from ..tops.settings import OUTCROP, WELLS, WELLS_READING

METHOD = Method(
    "laminae",
    "inversion.bodies.fit.fit_body",
    f"a solid body, built of level slices ({OURS}; attraction after Talwani and Ewing, 1960)",
)

BODY_JOB = JobType(
    "bodies",
    "body",
    "Body",
    "fit the top, the base and the outline of the body under each line",
    "workflows.bodies.job.BodyJob",
    (
        contrast_setting("of the body against its host"),
        CONTRAST_ERROR,
        TOP_DEPTH,
        REGIONAL,
        USE_MAP,
        OBSERVATION_HEIGHT,
        WELLS._replace(help="Wells that meet the body or miss it, with their formation tops"),
        OUTCROP._replace(help="Polygons in which the body is at the surface"),
        *(each for each in WELLS_READING if each.name != "basement"),
        Setting(
            "body_formation",
            TEXT,
            "Body's formation",
            "The formation of the wells that is the body, if they have several",
            is_advanced=True,
            needs=("wells",),
        ),
    ),
    {
        "OUTPUT": BODIES,
        "BODY_OUTLINES": BODY_OUTLINES,
        "BLOCKS": BLOCKS,
        "SAMPLES": FITTED_SAMPLES,
        "RIVALS": RIVALS,
        "NEIGHBOURS": NEIGHBOURS,
    },
    (METHOD,),
)
