"""The model files of `gmt talwani2d`: polygons of x and z, each after a header with its density.

GMT reads no further than the density, so the rest of a header keeps the block's name and reach.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..inversion.blocks.block import Block
from ..limits import MOST_TABLE_BYTES
from .decoding import decode, read_bytes

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_IN_KG = 10.0  # as in GMT, a density of this size or more is in kg/m3
_VECTORS = ".gpkg", ".shp", ".geojson", ".json", ".fgb", ".sqlite", ".gml", ".kml", ".dxf", ".csv"


def is_gmt_model(path: Path) -> bool:
    """Whether a file is to be read as one, and not as a vector layer."""
    return path.is_file() and path.suffix.lower() not in _VECTORS


def read_gmt_model(path: Path) -> list[Block]:
    segments: list[tuple[int, str, list[list[float]]]] = []
    for number, line in enumerate(
        decode(path.name, read_bytes(path, MOST_TABLE_BYTES)).split("\n"), 1
    ):
        line = line.strip()
        if line.startswith(">"):
            segments.append((number, line[1:], []))
        elif line and not line.startswith("#"):
            cells = re.split(r"[\s,;]+", line)[:2]
            if (
                not segments
                or len(cells) < 2
                or not all(re.fullmatch(_NUMBER, each) for each in cells)
            ):
                wanted = "x and z" if segments else "a header with a density, such as > -300"
                raise InputError(
                    f"{path.name}, line {number}: expected {wanted}; found {line[:40]!r}."
                )
            segments[-1][2].append(list(map(float, cells)))
    if not any(points for _, _, points in segments):
        raise InputError(f"{path.name} holds no polygons.")
    return [
        _block(f"{path.name}, line {number}", index, header, np.array(points))
        for index, (number, header, points) in enumerate(filter(lambda each: each[2], segments), 1)
    ]


def _block(place: str, index: int, header: str, points: Array) -> Block:
    density = re.match(rf"\s*(?:-[ZD])?({_NUMBER})(?!\S)", header)
    if not density:
        raise InputError(f"{place}: the header must start with the polygon's density contrast.")
    contrast, name = float(density[1]), re.search(r'-L(?:"([^"]*)"|(\S+))', header)
    left, right = (re.search(rf"\b{side}=({_NUMBER})", header) for side in ("left", "right"))
    return Block(
        (name and (name[1] or name[2])) or f"Block {index}",
        contrast / 1000 if abs(contrast) >= _IN_KG else contrast,
        points[:-1] if len(points) > 1 and (points[0] == points[-1]).all() else points,
        float(left[1]) if left else None,
        float(right[1]) if right else None,
    )


def gmt_model_text(blocks: Sequence[Block]) -> str:
    lines = ["# For gmt talwani2d: x along the line and z down, in metres; contrasts in g/cm3."]
    for block in blocks:
        name = " ".join(block.name.replace('"', "'").split())
        sides = {"left": block.left, "right": block.right}
        reach = "".join(
            f" {side}={value:.10g}" for side, value in sides.items() if value is not None
        )
        lines.append(f'> {block.contrast:.8g} -L"{name}"{reach}')
        lines += [f"{x:.4f} {z:.4f}" for x, z in block.vertices + 0.0]
    return "\n".join(lines) + "\n"
