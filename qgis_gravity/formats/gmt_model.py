"""The model files of `gmt talwani2d`: polygons of x and z, each after a header with its density.

GMT reads no further than the density, so the rest of a header keeps the block's name, reach and
colour. Comments keep the datum, the stations and the command that computes the section's curve.
"""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..inversion.blocks.block import Block, Ground
from ..limits import MOST_TABLE_BYTES, MOST_VERTICES
from .decoding import decode, read_bytes
from .gmt_comments import METRES_IN, Stated, contrast_units, stated_in

#: Metres that stand for an endless block. GMT loses precision on much more.
ENDLESS = 1e8

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_VERTEX = re.compile(rf"({_NUMBER})[\s,;]+({_NUMBER})(?![^\s,;])")
_LABEL = re.compile(r'(?<!\S)-L(?:"((?:[^"]|"")*)"|(\S+))')
_IN_KG = 10.0  # as in GMT, a density of this size or more is in kg/m3
_LIFT = 1e-3  # metres by which stations are raised, since GMT gives NaN on a vertex
_VECTORS = ".gpkg", ".shp", ".geojson", ".json", ".fgb", ".sqlite", ".gml", ".kml", ".dxf", ".csv"

_LEVEL = "z = 0 is the ground, which is level"
_SEA_LEVEL = "z = 0 is sea level, and the stations are on the DEM"
_OVER_BODY = "The stations are on the DEM, and z = 0 is the ground over the body"
_ELEVATION = ", at an elevation of"
_COMMAND = "s=$(mktemp);"


class GmtModel(NamedTuple):
    """Blocks in metres and g/cm3, and what their file says of them.

    Attributes
    ----------
    has_units
        Whether it gives the units of x and z.
    is_from_ground, is_from_sea
        Whether it says that z = 0 is level ground, or sea level under a DEM. Most say neither.
    datum
        The elevation of z = 0.
    """

    blocks: list[Block]
    summary: str
    warnings: list[str]
    has_units: bool
    is_from_ground: bool
    is_from_sea: bool
    datum: float


class _Segment(NamedTuple):
    place: str
    header: str
    points: list[tuple[float, float]]


def is_gmt_model(path: Path) -> bool:
    """Whether a file is to be read as one, and not as a vector layer."""
    return path.is_file() and path.suffix.lower() not in _VECTORS


def check_vertices(count: int) -> None:
    if count > MOST_VERTICES:
        raise InputError(f"The model has over {MOST_VERTICES:,} vertices. Simplify its blocks.")


def read_gmt_model(path: Path) -> GmtModel:
    segments, comments = _segments(path)
    stated, text = stated_in(path.name, comments), "\n".join(comments)
    warnings: list[str] = []
    blocks = [_block(each, index, stated, warnings) for index, each in enumerate(segments, 1)]
    del warnings[1:]  # the others say the same of further blocks
    x, z = stated.x or "m", stated.z or "m"
    if x != z and not (stated.x and stated.z):
        warnings.append(f"{path.name} gives a unit for only one of x and z. Check the other.")
    summary = (
        f"{path.name} holds {len(blocks):,} block(s), with x in {x} and z "
        f"{'up' if stated.is_z_up else 'down'} in {z}, as "
        f"{'its comments say' if stated.x or stated.z else 'no comment gives a unit'}."
    )
    datum = re.search(rf"{_ELEVATION} ({_NUMBER}) m", text)
    return GmtModel(
        blocks,
        summary,
        warnings,
        has_units=bool(stated.x and stated.z),
        is_from_ground=_LEVEL in text,
        is_from_sea=_SEA_LEVEL in text,
        datum=float(datum[1]) if datum else 0.0,
    )


def _segments(path: Path) -> tuple[list[_Segment], list[str]]:
    """The polygons; and the comments, but for an export's stations and command."""
    segments: list[_Segment] = []
    comments, count = [], 0
    text = decode(path.name, read_bytes(path, MOST_TABLE_BYTES))
    for number, found in enumerate(re.finditer(r"([^\n]*)\n?", text), 1):
        line = found[1].strip()
        if line.startswith(">"):
            segments.append(_Segment(f"{path.name}, line {number}", line[1:], []))
        elif line.startswith("#"):
            if not line.startswith(("# station ", f"# {_COMMAND}")):
                comments.append(line.lstrip("# \t"))
        elif line:
            vertex = _VERTEX.match(line)
            if not segments or not vertex:
                wanted = "x and z" if segments else "a header with a density, such as > -300"
                raise InputError(
                    f"{path.name}, line {number}: expected {wanted}; found {line[:40]!r}."
                )
            segments[-1].points.append((float(vertex[1]), float(vertex[2])))
            count += 1
            check_vertices(count)
    if not count:
        raise InputError(f"{path.name} holds no polygons.")
    return [each for each in segments if each.points], comments


def _block(segment: _Segment, index: int, stated: Stated, warnings: list[str]) -> Block:
    density = re.match(rf"\s*(?:-[ZD])?({_NUMBER})(?!\S)", segment.header)
    if not density:
        raise InputError(
            f"{segment.place}: the header must start with the polygon's density contrast."
        )
    # The name is taken out first, so that nothing in it is read as a reach or a unit.
    label, rest = _LABEL.search(segment.header), _LABEL.sub("", segment.header[density.end() :])
    name = (label[1] or label[2] or "").replace('""', '"') if label else _bare_name(rest)
    left, right = (re.search(rf"(?<!\S){side}=({_NUMBER})", rest) for side in ("left", "right"))
    colour = re.search(r"(?<!\S)colour=(\S+)", rest)

    contrast, unit = float(density[1]), min(contrast_units(rest), default=stated.contrast)
    in_gmt = "kg/m3" if abs(contrast) >= _IN_KG else "g/cm3"
    taken = "kg/m3" if "kg/m3" in (unit, in_gmt) else "g/cm3"  # no rock has 10 g/cm3
    if contrast and unit and unit != in_gmt:
        warnings.append(
            f"{segment.place}: the file gives contrasts in {unit}, but GMT reads {contrast:g} as "
            f"{in_gmt}. It was taken as {taken}."
        )

    along, down = METRES_IN[stated.x or "m"], METRES_IN[stated.z or "m"]
    points = np.array(segment.points) * [along, -down if stated.is_z_up else down]
    return Block(
        name or f"Block {index}",
        contrast / 1000 if taken == "kg/m3" else contrast,
        points[:-1] if len(points) > 1 and (points[0] == points[-1]).all() else points,
        along * float(left[1]) if left else None,
        along * float(right[1]) if right else None,
        colour[1] if colour else None,
    )


def _bare_name(rest: str) -> str:
    """The words of a header that are no flag of GMT's, no unit and no field of ours."""
    words = (each for each in rest.split() if not contrast_units(each))
    return " ".join(each for each in words if not re.match(r"-[A-Z]|#$|(left|right|colour)=", each))


def gmt_model_text(
    name: str,
    blocks: Sequence[Block],
    stations: Ground,
    regional: Array,
    datum: float,
    remark: str = "",
) -> str:
    """For a file of this `name`. `datum` is the elevation of z = 0."""
    zero = _LEVEL
    if stations.z.any():
        zero = _OVER_BODY if datum else _SEA_LEVEL
    if datum:
        zero += f"{_ELEVATION} {datum:.10g} m"
    comments = [
        "For gmt talwani2d: x along the line and z down, in metres; contrasts in g/cm3.",
        f"{zero}.",
        "In this file's folder, this shell command prints x, the blocks' gravity, and that plus",
        f"the regional, which is the section's curve (mGal). {remark}".strip(),
        _command(shlex.quote(name), blocks, len(regional)),
    ]
    lines = [f"# {each}" for each in comments]
    for block in blocks:
        lines += _polygon(block)
    lines.append("# The stations: x, z and the regional. GMT cannot compute on a vertex, so they")
    lines.append("# are raised by a millimetre.")
    rows = zip(stations.along, stations.z - _LIFT, regional)
    lines += [f"# station {x:.4f} {z:.4f} {value:.6f}" for x, z, value in rows]
    return "\n".join(lines) + "\n"


def _polygon(block: Block) -> Iterator[str]:
    name = " ".join(block.name.replace('"', '""').split())
    header = [f'> {block.contrast:.8g} -L"{name}"']
    sides = {"left": block.left, "right": block.right}
    header += [f"{side}={value:.10g}" for side, value in sides.items() if value is not None]
    if block.colour:
        header.append("colour=" + "".join(block.colour.split()))
    yield " ".join(header)
    points = block.vertices.round(4) + 0.0
    is_new = (points != np.roll(points, 1, axis=0)).any(axis=1)  # a repeat makes GMT give NaN
    yield from (f"{x:.4f} {z:.4f}" for x, z in points[is_new])


def _command(file: str, blocks: Sequence[Block], stations: int) -> str:
    """GMT gives all the polygons of a run one reach, so there is a run for each, and awk adds them.

    The file is read by redirection, since GMT gives a meaning to some characters in a name.
    """
    by_reach: dict[str, list[str]] = {}
    for index, block in enumerate(blocks):
        left, right = (ENDLESS if each is None else each for each in (block.left, block.right))
        flag = "" if left == right == ENDLESS else f" -Z/{-left:.10g}/{right:.10g}"
        by_reach.setdefault(flag, []).append(str(index))
    runs = [
        f'gmt talwani2d -N"$s"{flag} <{file}'
        if len(by_reach) == 1
        else f'gmt convert -Q{",".join(own)} <{file} | gmt talwani2d -N"$s"{flag}'
        for flag, own in by_reach.items()
    ]
    return (
        f"""{_COMMAND} awk '$2=="station" {{print $3, $4}}' <{file} >"$s"; """
        f"""(awk '$2=="station" {{print $3, $5}}' <{file}; {"; ".join(runs)}; rm "$s") | """
        f"awk -v n={stations} -v OFMT=%.4f '{{i=(NR-1)%n}} NR<=n {{x[i]=$1; r[i]=$2; next}} "
        "{g[i]+=$2} END {if (NR<=n) exit 1; for (i=0; i<n; i++) print x[i], g[i], g[i]+r[i]}'"
    )
