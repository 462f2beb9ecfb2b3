"""Damaged files end in a result or in our own error. Set FUZZ_ROUNDS for a longer run."""

import os
import random

import numpy as np
import pytest

from qgis_gravity import GravityError
from qgis_gravity.formats.grids.geosoft import read_geosoft
from qgis_gravity.formats.grids.gxf import read_gxf
from qgis_gravity.formats.grids.icgem import read_icgem
from qgis_gravity.formats.grids.xyz import read_xyz
from qgis_gravity.formats.grids.zmap import read_zmap
from qgis_gravity.formats.tables.profile_table import read_stations
from qgis_gravity.formats.wells.boreholes import read_wells
from qgis_gravity.standalone.tables import open_table
from support.cases import CASES
from support.grid_files import geosoft_bytes, gxf_text

VALUES = np.arange(20.0).reshape(4, 5)
PIECES = [
    b"\0",
    b"\xff\xff\xff\x7f",
    b"\n",
    b'"',
    b",",
    b";",
    b" ",
    b"-",
    b"1e999",
    b"nan",
    b"#",
    b"999999999",
    b"\xc2\xb2",
    b"(",
    b"!",
]


def whole(reader):
    def read(path):
        grid = reader(path)
        return grid.read(0, 0, *grid.shape)

    return read


SEEDS = {
    "geosoft": (geosoft_bytes(VALUES, "i2"), whole(read_geosoft)),
    "compressed geosoft": (geosoft_bytes(VALUES, per_block=2), whole(read_geosoft)),
    "gxf": (gxf_text(VALUES).encode(), whole(lambda path: read_gxf(path, dict))),
    "compressed gxf": (
        b'#POINTS\n3\n#ROWS\n2\n#GTYPE\n2\n#GRID\n""%(&%\n%&!!%*\n',
        whole(lambda path: read_gxf(path, dict)),
    ),
    "xyz": (b"x y g\n0 0 1\n5 0 2\n10 0 7\n0 5 3\n5 5 4\n10 5 -1.5\n", whole(read_xyz)),
    "profile": (
        b"Title\nline;Distance (km);g\na;0;1,5\na;1;2\na;2;-3\n",
        lambda path: read_stations(open_table(path)),
    ),
    "wells": (
        b"well,formation,top_m,density,x,y\nA,Clay,0,2.1,1,2\nA,Salt,,2.2,1,2\nA,Base,90,2.7,1,2\nB,Salt,5,2.2,3,4\nB,Base,50,2.7,3,4\n",
        lambda path: read_wells(open_table(path)),
    ),
    "zmap": (
        b"@a, GRID, 3\n6, -99.0, , 1, 1\n3, 2, 0, 10, 0, 20\n0, 0, 0\n@\n"
        b" 1.5 2.0 -99.0\n 3 4.0 5.0\n",
        whole(read_zmap),
    ),
    "icgem": ((CASES / "icgem.gdf").read_bytes(), whole(read_icgem)),
    "gxf with a CRS": (
        (CASES / "agd66.gxf").read_bytes(),
        whole(lambda path: read_gxf(path, dict)),
    ),
    **{
        name: ((CASES / name).read_bytes(), lambda path: read_wells(open_table(path)))
        for name in (
            *("wells_petrel.txt", "wells_wide.csv", "wells_td_row.csv", "wells_tvdss.csv"),
            *("wells_from_to.csv", "wells_inclined.csv"),
        )
    },
    **{
        name: (
            b"".join((CASES / name).read_bytes().splitlines(True)[:12]),
            lambda path: read_stations(open_table(path)),
        )
        for name in (
            *("geosoft_two_lines.xyz", "faa_sba_cba.csv", "units_row_degrees.csv"),
            *("stations_minutes.csv", "stations_zones.csv"),
        )
    },
}


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(min(len(data), rng.choice([80, 9999])) + 1)
        start = rng.randrange(len(data) + 1)
        piece = rng.choice([rng.choice(PIECES), rng.randbytes(1), b"", data[start : start + 12]])
        data[
            at : at + rng.choice([0, len(piece), len(piece), 1, 9, 9999 * (rng.random() < 0.2)])
        ] = piece
    return bytes(data)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SEEDS)
def test_only_our_own_error(tmp_path, name):
    (data, read), rng, refused = SEEDS[name], random.Random(0), 0
    path, rounds = tmp_path / "file.txt", int(os.environ.get("FUZZ_ROUNDS", 600))
    for _ in range(rounds):
        path.write_bytes(damaged(data, rng))
        try:
            read(path)
        except GravityError:
            refused += 1
    assert 0 < refused < rounds
