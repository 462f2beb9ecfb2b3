"""The settings and the outputs of the jobs."""

from ...layers.density import FOUND_LINES
from ..bodies.settings import BODY_JOB
from ..shared.settings import (
    CELL_SIZE,
    CHOICE,
    CONTRAST_ERROR,
    COUNT,
    NUMBER,
    OBSERVATION_HEIGHT,
    JobType,
    Setting,
    contrast_setting,
)

_BOUND = "{} density contrast; by default {}0.3, or more if the map needs it"
_OF_MODEL = (
    Setting("min_contrast", NUMBER, "Least contrast", _BOUND.format("Least", "-"), "g/cm3"),
    Setting("max_contrast", NUMBER, "Greatest contrast", _BOUND.format("Greatest", ""), "g/cm3"),
    Setting(
        "max_depth",
        NUMBER,
        "Depth",
        "Depth of the model; by default it is chosen from the map",
        "m",
        limits=(0, 1e6),
    ),
    CELL_SIZE._replace(help="Size of the model's cells; by default the grid's"),
    Setting(
        "noise",
        NUMBER,
        "Noise",
        "RMS misfit to aim at; by default it is estimated from the map",
        "mGal",
        limits=(0, 1e4),
        is_advanced=True,
    ),
    OBSERVATION_HEIGHT,
)

#: The wells, the outcrop, and how the wells are read.
_KNOWN = tuple(
    each
    for each in BODY_JOB.settings
    if each.name.startswith(("wells", "outcrop", "top_u", "body"))
)

DENSITY_JOB = JobType(
    "density",
    "density",
    "Density model",
    "invert a grid to a 3D model of density contrast, with its regional",
    "workflows.density.job.DensityJob",
    (
        *_OF_MODEL,
        Setting("shape", CHOICE, "Shape", "Shape of the bodies", choices=("compact", "smooth")),
        *_KNOWN,
    ),
    {},
)

FIND_JOB = JobType(
    "find",
    "find",
    "Find bodies",
    "find the bodies on a grid, and fit each on a line of its own",
    "workflows.density.finding.FindJob",
    (
        contrast_setting("of the bodies, as a size: each takes its anomaly's sign"),
        CONTRAST_ERROR,
        *_OF_MODEL,
        Setting(
            "most_bodies", COUNT, "At most", "How many bodies to fit", default=20, limits=(1, 500)
        ),
    ),
    {**BODY_JOB.outputs, "LINES": FOUND_LINES},
)
