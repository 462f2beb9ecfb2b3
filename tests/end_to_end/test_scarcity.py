"""Too little memory, too little disk, and no right to write."""

import os
import struct
import subprocess
import sys
import zipfile
import zlib

import numpy as np
import pytest

from support.grid_files import geosoft_bytes
from support.surveys import lines

pytestmark = pytest.mark.skipif(
    sys.platform != "linux", reason="the limits are set as Linux sets them"
)

MEMORY_CAP = ["prlimit", f"--data={600 << 20}"]
#: Writes beyond 200 kB fail, as on a full disk, and do not end the process.
SMALL_DISK = ["sh", "-c", 'trap "" XFSZ; exec prlimit --fsize=200000 "$@"', "sh"]
AS_A_USER = (
    ["setpriv", "--bounding-set=-dac_override"]
    if sys.platform == "linux" and not os.geteuid()
    else []
)


def refused(prefix, *arguments):
    """The command's one message."""
    command = [*prefix, sys.executable, "-m", "qgis_gravity", *arguments]
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}  # each thread reserves memory
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert done.returncode == 2 and "Traceback" not in done.stderr, done.stderr
    (message,) = (line for line in done.stderr.splitlines() if "error:" in line)
    return message


def geosoft(columns, rows, body):
    """A compressed grid of doubles, with one block."""
    header = bytearray(geosoft_bytes(np.zeros((2, 2)), "f8", per_block=2)[:528])
    struct.pack_into("<2i", header, 8, columns, rows)
    return bytes(header) + struct.pack("<qi", 540, len(body) + 16) + bytes(16) + body


def zeros_deflated(megabytes):
    stream = zlib.compressobj(1)
    first, rest = (stream.compress(bytes(1 << 20)) + stream.flush(zlib.Z_FULL_FLUSH) for _ in "12")
    return first + rest * megabytes


GRIDS = {
    "cells.grd": (lambda: geosoft(10**5, 10**5, b""), "limit is 500,000,000"),
    "bytes.grd": (lambda: geosoft(20_000, 20_000, b""), "limit is 2,048 MB"),
    "bomb.grd": (lambda: geosoft(9, 9, zeros_deflated(1000)), "does not end where it should"),
    "cells.gxf": (
        lambda: b"#POINTS\n100000\n#ROWS\n100000\n#GRID\n1 2 3\n",
        "limit is 500,000,000",
    ),
    "cells.vrt": (
        lambda: (
            b'<VRTDataset rasterXSize="100000" rasterYSize="100000">'
            b'<GeoTransform>0,1,0,0,0,-1</GeoTransform><VRTRasterBand band="1"/></VRTDataset>'
        ),
        "limit is 500,000,000",
    ),
}


@pytest.mark.parametrize("name", GRIDS)
def test_a_grid_over_a_limit_takes_no_memory(tmp_path, name):
    content, message = GRIDS[name]
    (tmp_path / name).write_bytes(content())
    assert message in refused(MEMORY_CAP, "import-grid", tmp_path / name, tmp_path / "out.tif")
    assert [file.name for file in tmp_path.iterdir()] == [name]


def test_a_table_over_the_limit_takes_no_memory(tmp_path):
    with (tmp_path / "table.csv").open("w") as file:
        file.truncate(1 << 30)
    with zipfile.ZipFile(tmp_path / "table.xlsx", "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/worksheets/sheet1.xml", bytes(70 << 20))
    for table in tmp_path.iterdir():
        assert "limit is 64 MB" in refused(MEMORY_CAP, "source", "--table", table)


def test_too_many_samples_or_cross_lines_take_no_memory(qgis, main_job, tmp_path):
    drawn = tmp_path / "lines.gpkg"
    lines(3009, [(95e3, 6610e3), (195e3, 6610e3)]).to_file(drawn)
    assert "limit is 1,000,000" in refused(
        MEMORY_CAP, "sample", main_job["RASTER"], drawn, "--spacing", "1e-5"
    )
    assert "limit is 100,000" in refused(
        MEMORY_CAP, "cross-lines", drawn, "--interval", "1e-5", "--length", "9"
    )
    done = qgis.attempt(
        "gravity:sampleprofiles", MEMORY_CAP, **main_job, SPACING=1e-5, OUTPUT=tmp_path / "out.gpkg"
    )
    assert done.returncode and "limit is 1,000,000" in done.stdout + done.stderr


@pytest.mark.parametrize("program", ["command", "qgis"])
@pytest.mark.parametrize(
    "suffix, trouble", [("gpkg", "full"), ("shp", "full"), ("csv", "full"), ("gpkg", "read-only")]
)
def test_a_destination_that_fails_keeps_the_old_file(
    qgis, demo, main_job, tmp_path, program, suffix, trouble
):
    output, prefix = tmp_path / f"out.{suffix}", SMALL_DISK
    if suffix == "csv":
        output.write_text("old\n1\n")
    else:
        lines(3009, [(0, 0), (1, 1)], old=[1]).to_file(output)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    if trouble == "read-only":
        tmp_path.chmod(0o555)
        prefix = AS_A_USER
    if program == "qgis":
        done = qgis.attempt("gravity:sampleprofiles", prefix, **main_job, SPACING=5, OUTPUT=output)
        message = done.stdout + done.stderr
        assert done.returncode == 1 and "Traceback" not in message
    else:
        survey = main_job["RASTER"], demo / "synthetic_survey.gpkg", "--layer", "source_lines"
        message = refused(prefix, "sample", *survey, "--spacing", "5", "-o", output)
    tmp_path.chmod(0o755)
    assert f"Cannot write {output}" in message and ("read-only" in message) == (
        trouble == "read-only"
    )
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before
