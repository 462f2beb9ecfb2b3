"""The settings, the methods and the outputs of the job."""

from ...layers.faults import FAULTS, TRACES
from ...layers.samples import FITTED_SAMPLES
from ..shared.settings import (
    COMPACTION,
    CONTRAST_ERROR,
    LINES,
    NUMBER,
    OBSERVATION_HEIGHT,
    OURS,
    REGIONAL,
    TOP_DEPTH,
    USE_MAP,
    JobType,
    Method,
    Setting,
    contrast_setting,
    method_setting,
)
from ..tops.settings import OUTCROP, WELLS, WELLS_READING

#: Each function takes the job and a profile, and returns a fit and its row of `faults`.
METHODS = (
    Method("joint", "workflows.faults.thin_slab.by_joint", f"joint least squares ({OURS})"),
    Method(
        "depth-dip",
        "workflows.faults.thin_slab.by_depth_dip",
        "depth-dip curves (Abdelrahman, Gobashy, Abo-Ezz and El-Araby, 2019)",
        5,
    ),
    Method("contact", "workflows.faults.contact.by_contact", f"a thick dipping step ({OURS})", 7),
)

FAULT_JOB = JobType(
    "faults",
    "fault",
    "Fault",
    "fit a dipping fault under each line",
    "workflows.faults.job.FaultJob",
    (
        method_setting(METHODS, "Method"),
        REGIONAL,
        USE_MAP,
        Setting("fault_traces", LINES, "Mapped faults", "Mapped faults, which fix the origin"),
        contrast_setting("of the faulted slab, negative for a light one; or of a contact's fill"),
        Setting(
            "thickness",
            NUMBER,
            "Thickness",
            "Thickness of the faulted slab",
            "m",
            limits=(0, 1e6),
            methods=("joint", "depth-dip"),
        ),
        *(each._replace(methods=("contact",)) for each in (CONTRAST_ERROR, COMPACTION, TOP_DEPTH)),
        Setting(
            "origin",
            NUMBER,
            "Origin",
            "Distance of the fault's trace along the line",
            "m",
            is_advanced=True,
        ),
        OBSERVATION_HEIGHT,
        *(each._replace(methods=("contact",)) for each in (WELLS, OUTCROP, *WELLS_READING)),
    ),
    {"OUTPUT": FAULTS, "TRACES": TRACES, "SAMPLES": FITTED_SAMPLES},
    METHODS,
)
