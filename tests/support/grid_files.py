"""Writers for the grid formats that the product reads itself, made from their specifications.

Values have their northern row first. The south-west node is at (1000, 2000), and nodes are 10
apart to the east and 20 to the north.
"""

import struct
import zlib

import numpy as np

GEOSOFT_BLANKS = {
    "i1": -127,
    "u1": 255,
    "i2": -32767,
    "u2": 65535,
    "i4": -2147483647,
    "u4": 4294967295,
    "f4": -1e32,
    "f8": -1e32,
}


def geosoft_bytes(
    values, element="f4", order=1, per_block=0, rotation=0.0, base=0.0, multiplier=1.0
):
    vectors = values[::-1] if order == 1 else values[::-1].T
    stored = np.where(np.isnan(vectors), GEOSOFT_BLANKS[element], (vectors - base) * multiplier)
    stored = (stored if element[0] == "f" else np.round(stored)).astype(f"<{element}")
    layout = (
        int(element[1]) + 1024 * bool(per_block),
        "uif".index(element[0]),
        *stored.shape[::-1],
        order,
    )
    header = struct.pack(
        "<5i7d", *layout, *(10, 20)[::order], 1000, 2000, rotation, base, multiplier
    ).ljust(512, b"\0")
    if not per_block:
        return header + stored.tobytes()
    blocks = [
        bytes(16) + zlib.compress(stored[at : at + per_block].tobytes())
        for at in range(0, len(stored), per_block)
    ]
    sizes = [len(block) for block in blocks]
    offsets = 528 + 12 * len(blocks) + np.cumsum([0, *sizes[:-1]])
    table = struct.pack(
        f"<4i{len(blocks)}q{len(blocks)}i", 0, 2, len(blocks), per_block, *offsets, *sizes
    )
    return header + table + b"".join(blocks)


def write_geosoft(path, values, **layout):
    path.write_bytes(geosoft_bytes(values, **layout))
    return path


def gxf_text(values, sense=1):
    """#SENSE 1 to 4 start at the bottom left, top left, top right and bottom right. A positive
    one scans rows so that the next row is to their left."""
    start = values[:: -1 if abs(sense) in (1, 4) else 1, :: -1 if abs(sense) > 2 else 1]
    along_x = (sense > 0) == (abs(sense) % 2 == 1)
    stored, spacing = (start, (10, 20)) if along_x else (start.T, (20, 10))
    labels = (
        "POINTS",
        "ROWS",
        "PTSEPARATION",
        "RWSEPARATION",
        "XORIGIN",
        "YORIGIN",
        "SENSE",
        "DUMMY",
    )
    numbers = *stored.shape[::-1], *spacing, 1000, 2000, sense, -1e12
    header = "".join(f"#{label}\n{number}\n" for label, number in zip(labels, numbers))
    rows = (" ".join(map(repr, row)) for row in np.nan_to_num(stored, nan=-1e12).tolist())
    return header + "#GRID\n" + "\n".join(rows) + "\n"


def write_gxf(path, values, sense=1):
    path.write_text(gxf_text(values, sense))
    return path
