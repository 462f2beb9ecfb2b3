"""The settings and the outputs of the jobs that read a whole map."""

from ...choices import FILTERS
from ...layers.maps import EDGES, EULER_POINTS
from ..shared.settings import CHOICE, COUNT, NUMBER, OBSERVATION_HEIGHT, JobType, Setting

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

EDGE_JOB = JobType(
    "edges",
    "edges",
    "Edges",
    "trace the crests of the horizontal gradient as lines",
    "workflows.maps.edges.EdgeJob",
    (
        HEIGHT,
        Setting(
            "levels",
            COUNT,
            "Heights",
            "Number of heights, each twice the last",
            default=1,
            limits=(1, 8),
        ),
        Setting(
            "min_clarity",
            NUMBER,
            "Clarity",
            "Least clarity; lower it for fainter edges",
            default=2.0,
            limits=(0.5, 100),
        ),
    ),
    {"OUTPUT": EDGES},
)

EULER_JOB = JobType(
    "euler",
    "euler",
    "Euler depths",
    "estimate depths by Euler deconvolution",
    "workflows.maps.euler.EulerJob",
    (
        Setting(
            "structural_index",
            NUMBER,
            "Index",
            "Structural index: 2 sphere, 1 cylinder or pipe, 0 sheet, -1 contact; else fitted",
            limits=(-1, 3),
        ),
        Setting(
            "window",
            NUMBER,
            "Window",
            "Side of the window; by default it suits each depth",
            "m",
            limits=(0, 1e7),
        ),
        OBSERVATION_HEIGHT,
    ),
    {"OUTPUT": EULER_POINTS},
)

#: Those whose result is one layer, which their `rows` gives.
LAYER_JOBS = {job.command: job for job in (EDGE_JOB, EULER_JOB)}
