"""The settings and the output of the job."""

from ...choices import DEPTH_UNITS
from ...layers.stations import STATIONS
from ..shared.settings import (
    CHOICE,
    DEM_UNITS,
    NUMBER,
    SWITCH,
    TEXT,
    JobType,
    Setting,
    length_units,
)

#: The steps at which a table may join the chain.
OBSERVED, FREE_AIR, SIMPLE = "observed", "free-air", "simple-bouguer"

USUAL_DENSITY = 2.67  # g/cm3, of the upper crust
USUAL_RADIUS = 166_735.0  # m, that of the Bouguer cap

_DEMS = "dem", "far_dem"

REDUCTION_JOB = JobType(
    "reduction",
    "reduce",
    "Reduction",
    "reduce observed gravity to Bouguer anomalies, with terrain",
    "workflows.reduction.job.ReductionJob",
    (
        Setting(
            "height_field",
            TEXT,
            "Heights",
            "The column of the stations' heights, if the headings do not tell",
        ),
        Setting(
            "density",
            NUMBER,
            "Density",
            "Density of the ground above sea level",
            "g/cm3",
            USUAL_DENSITY,
            limits=(0.5, 5.0),
        ),
        Setting(
            "estimate_density",
            SWITCH,
            "Estimate it",
            "Estimate the density from the survey, and use it if the survey can tell",
            default=False,
        ),
        Setting(
            "terrain_radius",
            NUMBER,
            "Terrain to",
            "Radius of the terrain correction",
            "m",
            USUAL_RADIUS,
            limits=(1, 200_000),
            needs=_DEMS,
        ),
        Setting(
            "use_sea",
            SWITCH,
            "Sea",
            "Take ground below sea level to be under the sea",
            default=True,
            own_flag="--no-sea",
            needs=_DEMS,
            is_advanced=True,
        ),
        Setting(
            "normal_gravity",
            CHOICE,
            "Normal gravity",
            "Formula for normal gravity",
            choices=("grs80", "1967", "1930"),
            is_advanced=True,
        ),
        Setting(
            "flat_slab",
            SWITCH,
            "Flat slab",
            "Use a flat slab, as old surveys did, and not a spherical cap",
            default=False,
            is_advanced=True,
        ),
        Setting(
            "gravity_kind",
            CHOICE,
            "Gravity is",
            "What the gravity is, if its heading does not tell",
            choices=("auto", OBSERVED, FREE_AIR, SIMPLE),
            is_advanced=True,
        ),
        length_units("height_units", "Heights in", "Units of the stations' heights", DEPTH_UNITS),
        DEM_UNITS,
        DEM_UNITS._replace(
            name="far_dem_units", help="Units of elevation in the far DEM", needs=("far_dem",)
        ),
    ),
    {"OUTPUT": STATIONS},
)
