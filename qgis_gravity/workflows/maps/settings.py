"""The settings and the outputs of the jobs that read a whole map."""

from ...choices import FILTERS
from ..shared.settings import CHOICE, NUMBER, JobType, Setting

HEIGHT = Setting(
    "height",
    NUMBER,
    "Height",
    "Height by which the map is continued upward; by default it is chosen from the map",
    "m",
    limits=(0, 1e6),
)

FILTER_JOB = JobType(
    "filter",
    "filter",
    "Filter",
    "continue a grid upward, or take its regional, residual, derivatives or tilt",
    "workflows.maps.filtering.FilterJob",
    (Setting("filter", CHOICE, "Filter", "Filter", choices=FILTERS), HEIGHT),
    {},
)
