"""The settings, the method and the outputs of the job."""

from ...layers.bodies import BLOCKS, BODIES, BODY_OUTLINES, RIVALS
from ...layers.samples import FITTED_SAMPLES
from ..shared.settings import (
    CONTRAST_ERROR,
    OURS,
    REGIONAL,
    TOP_DEPTH,
    USE_MAP,
    JobType,
    Method,
    contrast_setting,
)

METHOD = Method(
    "laminae",
    "inversion.bodies.fit.fit_body",
    f"a body of polygonal laminae ({OURS}; attraction after Talwani and Ewing, 1960)",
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
    ),
    {
        "OUTPUT": BODIES,
        "BODY_OUTLINES": BODY_OUTLINES,
        "BLOCKS": BLOCKS,
        "SAMPLES": FITTED_SAMPLES,
        "RIVALS": RIVALS,
    },
    (METHOD,),
)
