"""The settings, the methods and the outputs of the job."""

from ...choices import SHAPES
from ...layers.samples import FITTED_SAMPLES
from ...layers.sources import OUTLINES, SOURCES
from ..shared.settings import (
    CHOICE,
    COUNT,
    OBSERVATION_HEIGHT,
    OURS,
    REGIONAL,
    USE_MAP,
    JobType,
    Method,
    Setting,
    contrast_setting,
    method_setting,
)

#: Each function has the arguments of `fit_regression`, and returns a `SourceFit`.
METHODS = (
    Method("joint", "inversion.fit_joint", f"joint least squares ({OURS})"),
    Method(
        "regression",
        "inversion.fit_regression",
        "multiple linear regression (Tlas and Asfahani)",
        1,
    ),
    Method("shape-factor", "inversion.fit_shape_factor", "shape factor (Essa, 2014)", 2),
    Method(
        "characteristic-points",
        "inversion.fit_characteristic_points",
        "characteristic points (Abdelrahman and El-Araby)",
        3,
    ),
    Method("all", "", "", 4),
)

SOURCE_JOB = JobType(
    "sources",
    "source",
    "Sources",
    "estimate the depth and shape of the body under each line",
    "workflows.sources.job.SourceJob",
    (
        method_setting(METHODS, "Method; all writes a row for each"),
        Setting(
            "shape", CHOICE, "Shape", "Shape; auto chooses among the first three", choices=SHAPES
        ),
        REGIONAL,
        USE_MAP,
        contrast_setting("of the body, for its radius"),
        Setting(
            "max_sources",
            COUNT,
            "Most sources",
            "Most sources on one line",
            default=1,
            limits=(1, 6),
        ),
        OBSERVATION_HEIGHT,
    ),
    {"OUTPUT": SOURCES, "OUTLINES": OUTLINES, "SAMPLES": FITTED_SAMPLES},
    METHODS,
)
