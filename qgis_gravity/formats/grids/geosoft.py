"""Geosoft binary grids, version 2.

Little-endian, with a header of 512 bytes and no magic number:

    0    int32    element size (1, 2, 4 or 8; plus 1024 if compressed), then type (0 unsigned,
                  1 signed, 2 float, 3 colour), elements per vector, vectors, and order
                  (1: rows west to east, southernmost first; -1: columns south to north)
    20   float64  element spacing, vector spacing, x and y of the first node, rotation about it
                  (degrees counter-clockwise), base and multiplier: value = stored / multiplier +
                  base
    512           the elements; or, if compressed, four int32 (signature, type, blocks, vectors per
                  block), an int64 offset and then an int32 size for each block. A block is 16
                  bytes of its own header, then a zlib stream.
"""

from __future__ import annotations

import math
import struct
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...limits import MOST_BYTES
from ...sampling.grid import Grid
from ..decoding import read_bytes
from .band import Packing, unreadable
from .lattice import check_size, lattice_transform

_HEADER_SIZE = 512
_COMPRESSED = 1024
_COLOUR = 3
_BLOCK_HEADER = 16
_BEST_RATIO = 1100  # that zlib can reach

#: By type and size: the element, and the stored value that marks a blank.
_ELEMENTS = {
    (0, 1): ("u1", 255),
    (0, 2): ("<u2", 65535),
    (0, 4): ("<u4", 4294967295),
    (1, 1): ("i1", -127),
    (1, 2): ("<i2", -32767),
    (1, 4): ("<i4", -2147483647),
    (2, 4): ("<f4", None),
    (2, 8): ("<f8", None),
}
_FLOAT_BLANK = -0.99e32  # -1e32 and below, allowing for single precision


class _Header(NamedTuple):
    size: int
    type: int
    elements: int
    vectors: int
    order: int
    element_spacing: float
    vector_spacing: float
    x: float
    y: float
    rotation: float
    base: float
    multiplier: float


def is_geosoft(start: bytes) -> bool:
    if len(start) < 20:
        return False
    size, kind, _, _, order = struct.unpack_from("<5i", start)
    return size & ~_COMPRESSED in (1, 2, 4, 8) and kind in range(4) and order in (1, -1)


def read_geosoft(path: Path) -> Grid:
    start = read_bytes(path, _HEADER_SIZE, whole=False)
    if len(start) < _HEADER_SIZE or not is_geosoft(start):
        raise unreadable(path.name, "its header is not that of a Geosoft grid")
    header = _Header(*struct.unpack_from("<5i7d", start))
    size = header.size & ~_COMPRESSED
    if header.type == _COLOUR:
        raise InputError(f"{path.name} is a Geosoft colour grid: it holds colours, not values.")
    if (
        (header.type, size) not in _ELEMENTS
        or not header.multiplier
        or not all(map(math.isfinite, header))
    ):
        raise unreadable(path.name, "its header holds impossible values")
    check_size(path.name, header.vectors, header.elements, size)

    element, blank = _ELEMENTS[header.type, size]
    count = header.vectors * header.elements
    if header.size & _COMPRESSED:
        stored = np.frombuffer(_decompress(path, count * size), element)
    else:
        held = (path.stat().st_size - _HEADER_SIZE) // size
        if held < count:
            raise unreadable(path.name, f"its header claims {count:,} cells and it holds {held:,}")
        stored = np.frombuffer(
            read_bytes(path, _HEADER_SIZE + count * size, whole=False), element, count, _HEADER_SIZE
        )
    stored = stored.reshape(header.vectors, header.elements)
    spacing = header.element_spacing, header.vector_spacing
    if header.order == -1:
        stored, spacing = stored.T, spacing[::-1]
    stored = stored[::-1]
    packing = Packing(blank, 1 / header.multiplier, header.base)

    def read(row: int, column: int, rows: int, columns: int) -> Array:
        window = stored[row : row + rows, column : column + columns].copy()
        if blank is None:
            with np.errstate(invalid="ignore"):
                window[window <= _FLOAT_BLANK] = np.nan
        return packing.unpack(window)

    transform = lattice_transform(header.x, header.y, *spacing, len(stored), header.rotation)
    return Grid(path.name, (stored.shape[0], stored.shape[1]), transform, read)


def _decompress(path: Path, expected: int) -> bytearray:
    if path.stat().st_size * _BEST_RATIO < expected:
        raise unreadable(path.name, "its header claims more cells than it can hold")
    data = memoryview(read_bytes(path, MOST_BYTES))
    stored = bytearray()
    try:
        (blocks,) = struct.unpack_from("<i", data, _HEADER_SIZE + 8)
        table = _HEADER_SIZE + 16
        if not 0 < 12 * blocks <= len(data) - table:
            raise ValueError("its table of blocks is incomplete")
        offsets = struct.unpack_from(f"<{blocks}q", data, table)
        sizes = struct.unpack_from(f"<{blocks}i", data, table + 8 * blocks)
        for offset, size in zip(offsets, sizes):
            stream = zlib.decompressobj()
            stored += stream.decompress(
                data[offset + _BLOCK_HEADER : offset + size], expected - len(stored) + 1
            )
            if not stream.eof or len(stored) > expected:
                raise ValueError("a compressed block does not end where it should")
        if len(stored) < expected:
            raise ValueError("its header claims more cells than it holds")
    except (struct.error, zlib.error, ValueError) as error:
        raise unreadable(path.name, error) from error
    return stored
