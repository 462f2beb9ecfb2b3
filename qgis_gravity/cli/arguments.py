"""The commands and their flags. A job's settings have the names that its class gives them."""

from __future__ import annotations

from argparse import Action, ArgumentParser, ArgumentTypeError
from importlib import metadata
from pathlib import Path
from typing import Any, NoReturn

from .. import choices

_GRID = "a Bouguer grid: GeoTIFF, netCDF, Geosoft, GXF, XYZ, Surfer, ER Mapper, ESRI ASCII"


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


def make_parser() -> ArgumentParser:
    parser = _Parser(
        prog="qgis-gravity",
        description="Depths, shapes, faults and formation tops from Bouguer gravity.",
    )
    parser.add_argument("--version", action="version", version=_version())
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, job, purpose, add_settings in (
        ("sample", "samples", "sample a grid along lines", _sample),
        ("source", "sources", "estimate the depth and shape of the body under each line", _source),
        ("fault", "faults", "fit a dipping fault under each line", _fault),
        ("tops", "tops", "trace formation tops along each line, from wells", _tops),
    ):
        command = commands.add_parser(
            name, help=purpose, description=f"{purpose.capitalize()}.", allow_abbrev=False
        )
        settings = add_settings(command.add_argument_group("method"))
        command.set_defaults(job=job, settings=[action.dest for action in settings])
        _add_survey(command)
        _add_outputs(command).add_argument(
            "--sections", type=Path, metavar="FILE", help="write sections: .pdf, .png, .svg or .dxf"
        )

    command = commands.add_parser(
        "cross-lines", help="lay profile lines square to guide lines", allow_abbrev=False
    )
    command.add_argument("lines", metavar="GUIDES", help="a vector file of lines")
    command.add_argument(
        "--interval", type=float, required=True, metavar="M", help="metres between lines"
    )
    command.add_argument(
        "--length", type=float, required=True, metavar="M", help="metres from end to end"
    )
    _add_line_flags(command)
    _add_outputs(command)

    command = commands.add_parser(
        "import-grid", help="convert a grid to a GeoTIFF in mGal", allow_abbrev=False
    )
    command.add_argument("grid", metavar="FILE", help=_GRID)
    command.add_argument("output", type=Path, metavar="OUT.tif")
    _add_grid_flags(command)
    return parser


def _version() -> str:
    try:
        return f"qgis-gravity {metadata.version('qgis-gravity')}"
    except metadata.PackageNotFoundError:
        return "qgis-gravity (not installed)"


def _add_survey(command: ArgumentParser) -> None:
    command.add_argument("grid", nargs="?", metavar="GRID", help=_GRID)
    command.add_argument("lines", nargs="?", metavar="LINES", help="a vector file of lines")
    group = command.add_argument_group("grid and lines")
    _add_grid_flags(group)
    _add_line_flags(group)
    group.add_argument(
        "--spacing",
        type=float,
        default=0.0,
        metavar="M",
        help="metres between samples (default: the cell size)",
    )
    group.add_argument("--dem", metavar="FILE", help="a grid of elevations, for Z")
    _choice(group, "--dem-units", choices.DEPTH_UNITS, "auto is the file's, else m")
    group = command.add_argument_group("a table in place of GRID LINES")
    group.add_argument(
        "--table",
        metavar="FILE",
        help="distance and gravity, or station points: CSV, text, xlsx or a vector file",
    )
    _choice(
        group,
        "--distance-units",
        choices.DISTANCE_UNITS,
        "of the table's distances; auto is the header's, else m",
    )
    group.add_argument("--along", metavar="LINES", help="project the stations onto these lines")
    group.add_argument(
        "--max-offset",
        type=float,
        default=0.0,
        metavar="M",
        help="leave out stations further from the line (default: a tenth of its length)",
    )


def _add_grid_flags(group: Any) -> None:
    group.add_argument("--band", type=int, default=1, help="counted from 1")
    _choice(
        group, "--units", choices.UNITS, "of gravity; gu is um/s2; auto is the file's, else mGal"
    )
    group.add_argument(
        "--crs",
        help=(
            "of the grid or table, if it has none or a wrong one: EPSG:32735, a PROJ string or WKT"
        ),
    )
    group.add_argument(
        "--columns",
        type=lambda text: text.split(","),
        default=(),
        metavar="X,Y,VALUE",
        help="names, or positions from 1; for a table also DISTANCE,VALUE or VALUE",
    )


def _add_line_flags(group: Any) -> None:
    group.add_argument("--layer", help="which layer holds the lines, if the file has several")
    group.add_argument("--lines-crs", metavar="CRS", help="of the lines, if they have none")
    group.add_argument("--id-field", metavar="FIELD", help="the field that names the lines")


def _add_outputs(command: ArgumentParser) -> Any:
    group = command.add_argument_group("output")
    group.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="write the layers: .gpkg, .shp, .geojson or .csv",
    )
    group.add_argument(
        "--json", action="store_true", help="print every layer as JSON, and not a short table"
    )
    return group


def _choice(group: Any, flag: str, options: tuple[str, ...], text: str) -> Action:
    return group.add_argument(
        flag, choices=options, default=options[0], help=f"{text} (default: {options[0]})"
    )


def _regional(group: Any) -> Action:
    return _choice(group, "--regional", choices.REGIONALS, "the field from deep or distant sources")


def _no_map(group: Any) -> Action:
    return group.add_argument(
        "--no-map",
        dest="use_map",
        action="store_false",
        help="fit the line alone, not the grid beside it",
    )


def _contrast(group: Any, text: str) -> Action:
    return group.add_argument("--density-contrast", type=float, metavar="D", help=f"g/cm3; {text}")


def _sample(group: Any) -> list[Action]:
    return [_choice(group, "--interpolation", choices.INTERPOLATIONS, "between cells")]


def _source(group: Any) -> list[Action]:
    return [
        _choice(group, "--method", choices.SOURCE_METHODS, "all writes a row for each"),
        _choice(group, "--shape", choices.SHAPES, "auto chooses among the first three"),
        _regional(group),
        _no_map(group),
        _contrast(group, "gives the radius"),
        group.add_argument(
            "--max-sources",
            type=int,
            default=1,
            metavar="N",
            help="fit up to N bodies on each line",
        ),
    ]


def _fault(group: Any) -> list[Action]:
    return [
        _choice(group, "--method", choices.FAULT_METHODS, "depth-dip needs the origin"),
        _regional(group),
        _no_map(group),
        group.add_argument(
            "--origin",
            type=float,
            metavar="DIST_M",
            help="where the fault's trace crosses the line",
        ),
        group.add_argument(
            "--fault-traces", metavar="FILE", help="mapped faults, which fix the origin"
        ),
        _contrast(group, "negative for a light slab"),
        group.add_argument(
            "--thickness",
            type=float,
            metavar="M",
            help="of the slab; with the contrast it fixes the throw",
        ),
    ]


def _tops(group: Any) -> list[Action]:
    return [
        group.add_argument(
            "--wells",
            required=True,
            metavar="FILE",
            help="a row for each top: well, formation, top_m, density, and a position",
        ),
        group.add_argument(
            "--wells-crs", metavar="CRS", help="of the wells' x and y (default: that of the lines)"
        ),
        group.add_argument(
            "--wells-columns",
            type=_pairs,
            metavar="ROLE=NAME,...",
            help="roles: well, formation, top, density, x, y, distance, ground",
        ),
        _choice(group, "--top-units", choices.DEPTH_UNITS, "auto is the table's, else m"),
        _choice(group, "--wells-distance-units", choices.DISTANCE_UNITS, "likewise"),
        group.add_argument("--basement", metavar="NAME", help="the formation that is the basement"),
        _choice(group, "--method", choices.TOP_METHODS, "layered is a true 2D model"),
        _regional(group),
        group.add_argument(
            "--untied",
            dest="tied",
            action="store_false",
            help="zogm: scale by a density contrast, not by the well",
        ),
        _contrast(group, "for untied zogm (default: the well's mean)"),
        _choice(group, "--density-model", choices.DENSITY_MODELS, "for zogm"),
        _choice(group, "--basement-rule", choices.BASEMENT_RULES, "for zogm"),
    ]


def _pairs(text: str) -> dict[str, str]:
    pairs = [part.partition("=") for part in text.split(",")]
    if not all(name for _, _, name in pairs):
        raise ArgumentTypeError(
            f"expected ROLE=NAME pairs, such as top=Depth,density=4; found {text!r}"
        )
    return {role.strip(): name for role, _, name in pairs}
