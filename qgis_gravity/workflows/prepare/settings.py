"""The settings and the output of sampling."""

from ...choices import INTERPOLATIONS
from ...layers.samples import SAMPLES
from ..shared.settings import CHOICE, JobType, Setting

SAMPLE_JOB = JobType(
    "samples",
    "sample",
    "Profile only",
    "sample a grid along lines",
    "workflows.prepare.samples.SampleJob",
    (Setting("interpolation", CHOICE, "Interpolation", "Interpolation", choices=INTERPOLATIONS),),
    {"OUTPUT": SAMPLES},
)
