"""The settings and the outputs of the job that maps the basement."""

from ...layers.basins import CONTOURS
from ...layers.tops import WELL_TIES
from ..shared.settings import (
    CELL_SIZE,
    COMPACTION,
    CONTRAST_ERROR,
    NUMBER,
    OBSERVATION_HEIGHT,
    POLYGONS,
    REGIONAL,
    SWITCH,
    JobType,
    Setting,
    contrast_setting,
)
from ..tops.settings import COMPACTION_LAW, OUTCROP, WELLS, WELLS_READING

#: The rasters that the map takes besides the gravity and the DEM, with their help.
OVERLAYS = {
    "known_depths": "Raster of depths to the basement, over part of the map",
    "known_elevations": "Raster of the basement's elevation, over part of the map",
    "cover": "Raster of the thickness of water or ice above the fill",
}

BASEMENT_JOB = JobType(
    "basement",
    "basement",
    "Basement",
    "map the depth to the basement, from wells or outcrop",
    "workflows.basins.job.BasementJob",
    (
        WELLS,
        OUTCROP,
        contrast_setting("of the fill, if the wells have no densities"),
        CONTRAST_ERROR,
        COMPACTION,
        REGIONAL,
        CELL_SIZE._replace(help="Size of the map's cells; by default the grid's"),
        Setting(
            "formations", SWITCH, "Formations", "Add a band for each formation's top", default=False
        ),
        Setting(
            "contour_interval",
            NUMBER,
            "Contours every",
            "Interval of the contours; by default a round one that gives about ten",
            "m",
            limits=(0, 1e5),
            is_advanced=True,
        ),
        *WELLS_READING,
        COMPACTION_LAW,
        OBSERVATION_HEIGHT,
        Setting("boundary", POLYGONS, "Boundary", "Polygons to which the map is limited"),
        Setting(
            "cover_contrast",
            NUMBER,
            "Cover's contrast",
            "Contrast of the cover: -1.64 for the sea, -1.75 for ice, 0 in a Bouguer anomaly",
            "g/cm3",
            limits=(-3.5, 3.5),
        ),
    ),
    {"CONTOURS": CONTOURS, "WELL_TIES": WELL_TIES},
)
