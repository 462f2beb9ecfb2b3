"""The commands and their flags."""

from __future__ import annotations

from argparse import ArgumentParser
from importlib import metadata
from pathlib import Path
from typing import Any, NoReturn

from ..workflows.basins.settings import BASEMENT_JOB, OVERLAYS
from ..workflows.catalogue import JOBS
from ..workflows.density.settings import DENSITY_JOB, FIND_JOB
from ..workflows.gridding.settings import GRIDDING_JOB
from ..workflows.maps.settings import FILTER_JOB, LAYER_JOBS
from ..workflows.reduction.settings import REDUCTION_JOB
from ..workflows.shared.settings import DEM_UNITS, GRAVITY_UNITS, LINES_CRS, TABLE_UNITS, JobType
from .flags import add_flags

_GRID = "a Bouguer grid: GeoTIFF, netCDF, Geosoft, GXF, ZMAP+, ICGEM, XYZ, Surfer and others"
_STATIONS = "stations: CSV, text, xlsx or a vector file"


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
    for job in JOBS.values():
        command = commands.add_parser(
            job.command,
            help=job.purpose,
            description=f"{job.purpose.capitalize()}.",
            allow_abbrev=False,
        )
        command.set_defaults(job=job.name)
        add_flags(command.add_argument_group("method"), job.settings)
        _add_survey(command)
        _add_sections(command, "draw this density model under the sections")

    _add_basement(commands)
    filtering, _ = _add_map_command(commands, FILTER_JOB)
    filtering.add_argument("output", type=Path, metavar="OUT.tif")
    for job in LAYER_JOBS.values():
        _add_outputs(_add_map_command(commands, job)[0])
    _add_density(commands)
    _add_reduce(commands)
    _add_grid_stations(commands)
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


def _add_map_command(commands: Any, job: JobType) -> tuple[ArgumentParser, Any]:
    """A command that reads a whole grid or an extent of it, and the group of the grid's flags."""
    command = commands.add_parser(job.command, help=job.purpose, allow_abbrev=False)
    command.add_argument("grid", metavar="GRID", help=_GRID)
    add_flags(command.add_argument_group("method"), job.settings)
    group = command.add_argument_group("grid")
    _add_grid_flags(group)
    group.add_argument(
        "--extent",
        type=_numbers,
        metavar="XMIN,YMIN,XMAX,YMAX",
        help="map only this, in the grid's CRS; write --extent=... if it starts with a minus",
    )
    return command, group


def _add_basement(commands: Any) -> None:
    command, group = _add_map_command(commands, BASEMENT_JOB)
    group.add_argument("--dem", metavar="FILE", help="a grid of elevations, for the band elev_m")
    for name, text in OVERLAYS.items():
        group.add_argument("--" + name.replace("_", "-"), metavar="FILE", help=text)
    add_flags(group, [DEM_UNITS])
    group = command.add_argument_group("output")
    group.add_argument("-o", "--output", type=Path, required=True, metavar="DEPTH.tif")
    group.add_argument("--plot", type=Path, metavar="FILE", help="plot blind against drilled depth")
    group.add_argument(
        "--background-grid",
        type=Path,
        metavar="FILE.tif",
        help="write the gravity that is left to the basement's density",
    )
    _add_further_layers(group, "the contours and the well ties")


def _add_density(commands: Any) -> None:
    (inverting, its_grid), (finding, found_grid) = (
        _add_map_command(commands, job) for job in (DENSITY_JOB, FIND_JOB)
    )
    group = inverting.add_argument_group("output")
    group.add_argument("-o", "--output", type=Path, required=True, metavar="MODEL.tif")
    for name in "regional", "residual":
        group.add_argument(
            f"--{name}-grid", type=Path, metavar="FILE.tif", help=f"write the {name}"
        )
    group.add_argument(
        "--export", type=Path, metavar="FILE", help="write the model as .msh (UBC), .nc or .vtk too"
    )
    _add_sections(finding, "write the density model")
    cutting = commands.add_parser("cut", help="cut a density model along lines", allow_abbrev=False)
    cutting.add_argument("voxels", metavar="MODEL.tif")
    cutting.add_argument("lines", metavar="LINES", help="a vector file of lines")
    _add_line_flags(cutting)
    _add_outputs(cutting)
    for group in its_grid, found_grid, cutting:
        group.add_argument("--dem", metavar="FILE", help="a grid of the ground's elevations")
        add_flags(group, [DEM_UNITS])


def _add_sections(command: ArgumentParser, of_model: str) -> None:
    group = _add_outputs(command)
    group.add_argument(
        "--sections",
        type=Path,
        metavar="FILE",
        help="write sections: .pdf, .png, .svg, .dxf, or blocks as .gmt",
    )
    group.add_argument("--voxels", type=Path, metavar="MODEL.tif", help=of_model)


def _add_reduce(commands: Any) -> None:
    command = commands.add_parser("reduce", help=REDUCTION_JOB.purpose, allow_abbrev=False)
    command.add_argument("table", metavar="TABLE", help=_STATIONS)
    command.add_argument("--dem", metavar="FILE", help="elevations, for the terrain correction")
    command.add_argument("--far-dem", metavar="FILE", help="coarser ones, for where --dem has none")
    add_flags(command, [*REDUCTION_JOB.settings, TABLE_UNITS])
    _add_reading_flags(command)
    _add_outputs(command).add_argument(
        "--plot", type=Path, metavar="FILE", help="write Nettleton's plot: .png, .pdf or .svg"
    )


def _add_grid_stations(commands: Any) -> None:
    command = commands.add_parser("grid-stations", help=GRIDDING_JOB.purpose, allow_abbrev=False)
    command.add_argument("table", metavar="TABLE", help=_STATIONS)
    command.add_argument("output", type=Path, metavar="OUT.tif")
    add_flags(command, [*GRIDDING_JOB.settings, TABLE_UNITS])
    _add_reading_flags(command)
    _add_further_layers(command, "the stations that disagree")


def _add_further_layers(group: Any, what: str) -> None:
    group.add_argument(
        "--layers", type=Path, metavar="FILE", help=f"write {what}: .gpkg, .shp, .geojson or .csv"
    )
    group.add_argument("--json", action="store_true", help=f"print {what} as JSON")


def _numbers(text: str) -> list[float]:
    return [float(each) for each in text.split(",")]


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
    add_flags(group, [DEM_UNITS])
    group = command.add_argument_group("a table in place of GRID LINES")
    group.add_argument(
        "--table",
        metavar="FILE",
        help="distance and gravity, or station points: CSV, text, xlsx or a vector file",
    )
    add_flags(group, [TABLE_UNITS])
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
    _add_reading_flags(group)


def _add_reading_flags(group: Any) -> None:
    add_flags(group, [GRAVITY_UNITS])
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
    add_flags(group, [LINES_CRS])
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
