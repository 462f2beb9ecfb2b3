"""The settings, the methods and the outputs of the job."""

from ...choices import BASEMENT_RULES, COMPACTION_LAWS, DENSITY_MODELS, DEPTH_UNITS, DISTANCE_UNITS
from ...layers.samples import FITTED_SAMPLES
from ...layers.tops import TOP_POINTS, TOPS, WELL_TIES
from ..shared.settings import (
    CHOICE,
    COLUMNS,
    COMPACTION,
    CONTRAST_ERROR,
    CRS,
    OBSERVATION_HEIGHT,
    OURS,
    POLYGONS,
    REGIONAL,
    SWITCH,
    TABLE,
    TEXT,
    USE_MAP,
    JobType,
    Method,
    Setting,
    contrast_setting,
    length_units,
    method_setting,
)

#: Each function takes the job, a profile and its ties, and returns a `Traced`.
METHODS = (
    Method(
        "layered",
        "workflows.tops.layered.by_layered",
        f"layered basin of prisms ({OURS}; iteration after Bott, 1960)",
    ),
    Method(
        "zogm", "workflows.tops.zogm.by_zogm", "zero-offset gravity measurement (Abdelfattah)", 6
    ),
)

WELLS = Setting("wells", TABLE, "Wells", "Wells, with their formation tops")
OUTCROP = Setting(
    "outcrop", POLYGONS, "Outcrop", "Polygons in which the basement is at the surface"
)
COMPACTION_LAW = Setting(
    "compaction_law",
    CHOICE,
    "Compaction law",
    "The contrast at depth z, for a compaction L: exp(-z / L), or 1 / (1 + z / L)^2",
    choices=COMPACTION_LAWS,
    is_advanced=True,
    needs=("compaction",),
)

#: How the table of wells is read, in the order of the arguments of `read_wells`.
WELLS_READING = (
    Setting(
        "wells_columns",
        COLUMNS,
        "Wells",
        "The wells' columns, if the headings do not tell",
        choices=("well", "formation", "top", "density", "x", "y", "distance", "ground"),
        labels=(
            *("WELL_FIELD", "FORMATION_FIELD", "TOP_FIELD", "DENSITY_FIELD"),
            *("WELL_X_FIELD", "WELL_Y_FIELD", "WELL_DISTANCE_FIELD", "GROUND_FIELD"),
        ),
        is_advanced=True,
    ),
    Setting(
        "wells_crs",
        CRS,
        "Wells' CRS",
        "CRS of the wells' x and y, if not that of the lines",
        is_advanced=True,
    ),
    length_units("top_units", "Tops in", "Units of the wells' tops", DEPTH_UNITS),
    length_units(
        "wells_distance_units",
        "Wells placed in",
        "Units of the wells' distances, or of x and y",
        DISTANCE_UNITS,
    ),
    Setting("basement", TEXT, "Basement", "The formation that is the basement", is_advanced=True),
)

TOPS_JOB = JobType(
    "tops",
    "tops",
    "Formation tops",
    "trace formation tops along each line, from wells or outcrop",
    "workflows.tops.job.TopsJob",
    (
        WELLS,
        method_setting(METHODS, "Method"),
        REGIONAL,
        contrast_setting("of the fill, if the wells have no densities; and for untied zogm"),
        *(
            each._replace(methods=("layered",))
            for each in (
                OUTCROP,
                CONTRAST_ERROR,
                COMPACTION,
                USE_MAP,
                COMPACTION_LAW,
                OBSERVATION_HEIGHT,
            )
        ),
        *WELLS_READING,
        Setting(
            "tied",
            SWITCH,
            "Tie to the well",
            "zogm: tie to the well",
            default=True,
            own_flag="--untied",
            methods=("zogm",),
            is_advanced=True,
        ),
        Setting(
            "density_model",
            CHOICE,
            "Densities",
            "zogm: density model",
            choices=DENSITY_MODELS,
            methods=("zogm",),
            is_advanced=True,
        ),
        Setting(
            "basement_rule",
            CHOICE,
            "Basement rule",
            "zogm: basement",
            choices=BASEMENT_RULES,
            methods=("zogm",),
            is_advanced=True,
        ),
    ),
    {"OUTPUT": TOPS, "TOP_POINTS": TOP_POINTS, "WELL_TIES": WELL_TIES, "SAMPLES": FITTED_SAMPLES},
    METHODS,
)
