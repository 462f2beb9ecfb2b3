"""The settings and the outputs of the job."""

from ...layers.stations import OUTLIERS
from ..shared.settings import CELL_SIZE, NUMBER, TEXT, JobType, Setting

GRIDDING_JOB = JobType(
    "stations",
    "grid-stations",
    "Stations",
    "grid Bouguer stations to a GeoTIFF in mGal",
    "workflows.gridding.job.GriddingJob",
    (
        CELL_SIZE._replace(
            help="Size of the cells; by default about a quarter of the stations' spacing"
        ),
        Setting(
            "max_distance",
            NUMBER,
            "Blank beyond",
            "Leave blank what is further than this from every station; by default 2.5 spacings",
            "m",
            limits=(0, 1e7),
        ),
        Setting(
            "height_field",
            TEXT,
            "Heights",
            "The column of the stations' heights, if the headings do not tell; none for no heights",
            is_advanced=True,
        ),
    ),
    {"OUTLIERS": OUTLIERS},
)
