"""How a job declares its settings and its methods, and the settings that several jobs share.

Processing's parameters, the command's flags, the panel's controls and the manual's tables are all
made from these. This imports no third-party package, so that algorithms are listed without numpy.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ...choices import DEPTH_UNITS, DISTANCE_UNITS, REGIONALS, UNITS, check_choice
from ...errors import InputError
from ...layers.schema import Layer

# The types of setting. A job gets the later ones as a `Table`, `Shapes`, a CRS, a mapping or a
# `Drawing`.
CHOICE, SWITCH, NUMBER, COUNT, TEXT = "choice", "switch", "number", "count", "text"
TABLE, LINES, POLYGONS, CRS, COLUMNS = "table", "lines", "polygons", "crs", "columns"
MODEL = "model"
FILES = TABLE, LINES, POLYGONS, MODEL


class Setting(NamedTuple):
    """One setting. Its parameter is its name in upper case, and its flag that name with hyphens.

    Attributes
    ----------
    label, help
        A word or two for the panel; and a phrase for Processing, --help and the manual.
    choices
        The first is the default. Processing models store a position, so they grow only at the end.
        For COLUMNS: the roles.
    labels
        How Processing shows the choices, if not as they are spelled. For COLUMNS: its parameters.
    limits
        The least and the greatest number.
    methods
        The methods that use it, if not all do.
    needs, yields_to
        The inputs of which it needs one, and one that overrules it. See `idle`.
    """

    name: str
    type: str
    label: str
    help: str
    unit: str = ""
    default: Any = None
    choices: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()
    limits: tuple[float, float] = (-math.inf, math.inf)
    methods: tuple[str, ...] = ()
    is_advanced: bool = False
    is_required: bool = False
    own_flag: str = ""
    needs: tuple[str, ...] = ()
    yields_to: str = ""

    @property
    def parameter(self) -> str:
        return self.name.upper()

    @property
    def flag(self) -> str:
        return self.own_flag or "--" + self.name.replace("_", "-")

    @property
    def initial(self) -> Any:
        return self.choices[0] if self.type == CHOICE else self.default

    def check(self, value: Any) -> None:
        what = self.name.replace("_", " ")
        if self.type == CHOICE:
            check_choice(what, value, self.choices)
        elif self.type in (NUMBER, COUNT) and value is not None:
            low, high = self.limits
            is_whole = self.type == NUMBER or (math.isfinite(value) and value == int(value))
            if not (math.isfinite(value) and low <= value <= high and is_whole):
                allowed = (
                    f"from {low:,g} to {high:,g} {self.unit}" if math.isfinite(high) else "a number"
                )
                raise InputError(f"The {what} must be {allowed.strip()}; found {value:g}.")


class Method(NamedTuple):
    """`function` is a path within the library, which is imported when it is first needed.

    `table_choice` is its position among the methods of Interpret table, where 0 is a job's first.
    """

    name: str
    function: str
    citation: str
    table_choice: int = 0

    def load(self) -> Any:
        return load(self.function)


class JobType(NamedTuple):
    """A job, as each way of running it needs to know it.

    `job` is the path of its class, and `outputs` has its layers by parameter, the main one first.
    """

    name: str
    command: str
    label: str
    purpose: str
    job: str
    settings: tuple[Setting, ...]
    outputs: Mapping[str, Layer]
    methods: tuple[Method, ...] = ()

    @property
    def layers(self) -> tuple[Layer, ...]:
        return tuple(self.outputs.values())

    def load(self) -> Any:
        return load(self.job)

    def method(self, name: str) -> Method:
        return next(method for method in self.methods if method.name == name)


def load(path: str) -> Any:
    """Not through importlib: QGIS would then miss the module when it unloads the plugin."""
    module, _, name = path.rpartition(".")
    return getattr(__import__(module, globals(), None, [name], level=3), name)


def method_setting(methods: Sequence[Method], help: str) -> Setting:
    return Setting("method", CHOICE, "Method", help, choices=tuple(each.name for each in methods))


def length_units(name: str, label: str, help: str, choices: tuple[str, ...]) -> Setting:
    labels = "from the file, else m", *choices[1:]
    return Setting(name, CHOICE, label, help, choices=choices, labels=labels, is_advanced=True)


def contrast_setting(help: str) -> Setting:
    return Setting("density_contrast", NUMBER, "Contrast", f"Density contrast {help}", "g/cm3")


OURS = "Gravity Profiler"

REGIONAL = Setting(
    "regional", CHOICE, "Regional", "Regional field of deep or distant sources", choices=REGIONALS
)
USE_MAP = Setting(
    "use_map",
    SWITCH,
    "Use the map",
    "Use the map beside the line",
    default=True,
    own_flag="--no-map",
)

CONTRAST_ERROR = Setting(
    "contrast_error",
    NUMBER,
    "Contrast known to",
    "How well the contrast is known; 5 if it is not said",
    "%",
    limits=(0, 90),
    needs=("density_contrast",),
)
TOP_DEPTH = Setting(
    "top_depth",
    NUMBER,
    "Known top",
    "A top that is known from outcrop (0) or a drillhole",
    "m",
    limits=(0, 1e5),
)
OBSERVATION_HEIGHT = Setting(
    "observation_height",
    NUMBER,
    "Observed at",
    "Elevation at which the grid was flown, or to which it was continued; by default the ground",
    "m",
    limits=(0, 1e6),
    is_advanced=True,
)
COMPACTION = Setting(
    "compaction",
    NUMBER,
    "Compaction",
    "Compaction: the depth over which the contrast falls by a factor of e; 0 for none",
    "m",
    limits=(0, 1e6),
)

CELL_SIZE = Setting("cell_size", NUMBER, "Cell size", "Size of the cells", "m", limits=(0, 1e6))

GRAVITY_UNITS = Setting(
    "units",
    CHOICE,
    "Units",
    "Units of gravity",
    choices=UNITS,
    labels=(
        "from the file, else mGal",
        "mGal",
        "\N{MICRO SIGN}m/s\N{SUPERSCRIPT TWO} (g.u.)",
        "\N{MICRO SIGN}Gal",
    ),
)
DEM_UNITS = length_units("dem_units", "DEM units", "Units of elevation", DEPTH_UNITS)._replace(
    needs=("dem",)
)
LINES_CRS = Setting(
    "lines_crs", CRS, "Lines' CRS", "CRS of the lines, if they have none", is_advanced=True
)
TABLE_UNITS = length_units(
    "distance_units", "Distances in", "Units of distance, or of x and y", DISTANCE_UNITS
)._replace(labels=("from the heading, else m", *DISTANCE_UNITS[1:]), is_advanced=False)

#: Those of a table of stations that apply only if it is projected onto lines, or has x and y.
TABLE_PLACING = (
    LINES_CRS._replace(needs=("lines",)),
    Setting("id_field", TEXT, "Names", "The field that names the lines", needs=("lines",)),
    Setting("layer", TEXT, "Layer", "The layer that holds the lines", needs=("lines",)),
    Setting("crs", CRS, "CRS", "CRS of x and y", needs=("positions",)),
    Setting("max_offset", NUMBER, "Offset", "Greatest offset", "m", 0.0, needs=("positions",)),
)
