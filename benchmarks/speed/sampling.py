"""Sampling a survey's worth of lines, against QGIS's own algorithms and against GMT."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.shutil
from rasterio.windows import Window

from qgis_gravity.standalone.inputs import sample_grid
from qgis_gravity.workflows.shared.log import Log
from support.physics import bell
from support.qgis_process import QgisProcess
from support.surveys import lines

_CRS, _CELL, _SPACING, _LENGTH = "EPSG:3009", 10.0, 20.0, 10_000.0
_CENTRE = np.array([150_000.0, 6_600_000.0])
#: A child's peak memory starts from its parent's, so a small process stands between.
_MEASURE = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


def _write_grid(path: Path, size: int, **options: Any) -> None:
    """One tile, repeated: a sphere every 10 km."""
    place = (np.arange(1024) - 512) * _CELL
    tile = bell("sphere", np.hypot(place, place[:, None]), 800).astype("f4")
    west, north = _CENTRE + np.array([-0.5, 0.5]) * size * _CELL
    transform = rasterio.Affine(_CELL, 0, west, 0, -_CELL, north)
    with rasterio.open(
        path, "w", "GTiff", size, size, 1, _CRS, transform, "float32", tiled=True, **options
    ) as dataset:
        for row in range(0, size, 1024):
            for column in range(0, size, 1024):
                part = tile[: size - row, : size - column]
                dataset.write(part, 1, window=Window(column, row, *part.shape[::-1]))


def _lines(count: int, length: float = _LENGTH) -> Any:
    rng = np.random.default_rng(0)
    middles, angles = (
        _CENTRE + rng.uniform(-14_000, 14_000, (count, 2)),
        rng.uniform(0, np.pi, count),
    )
    reach = length / 2 * np.column_stack([np.cos(angles), np.sin(angles)])
    return lines(_CRS, *np.stack([middles - reach, middles + reach], axis=1))


@contextmanager
def _survey(size: int = 4000, **options: Any) -> Iterator[tuple[Path, Path]]:
    """A folder, and the grid in it."""
    with tempfile.TemporaryDirectory() as name:
        _write_grid(Path(name, "grid.tif"), size, **options)
        yield Path(name), Path(name, "grid.tif")


def _measure(
    command: Sequence[Any], environment: Mapping[str, str] | None = None
) -> tuple[float, float]:
    """Seconds, and the peak memory in MB."""
    started = time.perf_counter()
    peak = subprocess.check_output(
        [sys.executable, "-S", "-c", _MEASURE, *command], env=environment
    )
    return time.perf_counter() - started, int(peak) / 1024


def _process(qgis: QgisProcess, algorithm: str, **parameters: Any) -> tuple[float, float]:
    Path(parameters["OUTPUT"]).unlink(missing_ok=True)
    return _measure(qgis.command(algorithm, **parameters), qgis.environment)


def sampling() -> Iterator[Sequence[object]]:
    yield "1,000 lines of 501 samples, 4000 x 4000 cells", "Ours", "Peer", "Ratio"
    with _survey() as (folder, grid):
        qgis, drawn, output = (
            QgisProcess(folder / "profile"),
            folder / "lines.gpkg",
            folder / "out.gpkg",
        )
        _lines(1000).to_file(drawn)
        ours, _ = _process(
            qgis,
            "gravity:sampleprofiles",
            INPUT=drawn,
            RASTER=grid,
            SPACING=_SPACING,
            OUTPUT=output,
        )
        points = folder / "points.gpkg"
        peer, _ = _process(
            qgis, "native:pointsalonglines", INPUT=drawn, DISTANCE=_SPACING, OUTPUT=points
        )
        peer += _process(
            qgis, "native:rastersampling", INPUT=points, RASTERCOPY=grid, OUTPUT=output
        )[0]
        yield (
            "`qgis_process` to a GeoPackage; peer `native:pointsalonglines` and "
            "`native:rastersampling`",
            f"{ours:.1f} s",
            f"{peer:.1f} s",
            f"{peer / ours:.1f}x",
        )

        ours, peer = np.min([_library_and_gmt(folder, grid) for _ in range(5)], axis=0)
        yield (
            "The library to arrays; peer `gmt grdtrack -nl`, binary in and out",
            f"{ours:.2f} s",
            f"{peer:.2f} s",
            f"{peer / ours:.1f}x",
        )


def _library_and_gmt(folder: Path, grid: Path) -> tuple[float, float]:
    """GMT gets the grid in its own format, and the points ready made."""
    drawn, started = _lines(1000), time.perf_counter()
    with sample_grid(drawn, grid, Log(len, len), "bilinear", spacing=_SPACING) as survey:
        profiles = list(survey.profiles)
    ours = time.perf_counter() - started

    rasterio.shutil.copy(grid, folder / "grid.nc", driver="netCDF")
    np.concatenate([profile.points for profile in profiles]).tofile(folder / "points")
    started = time.perf_counter()
    track = subprocess.check_output(
        ["gmt", "grdtrack", "points", "-Ggrid.nc", "-nl", "-bi2d", "-bo3d"], cwd=folder
    )
    peer = time.perf_counter() - started
    gravity = np.concatenate([profile.gravity for profile in profiles])
    np.testing.assert_allclose(gravity, np.frombuffer(track)[2::3], atol=1e-3)
    return ours, peer


def scaling() -> Iterator[Sequence[object]]:
    yield "By `qgis_process`", "Lines", "Time", "Growth", "Peak memory"
    with _survey() as (folder, grid):
        qgis = QgisProcess(folder / "profile")
        for name, count in ("sampleprofiles", 1000), ("estimatesources", 50), ("fitfaults", 20):
            results = []
            for each in (count, 10 * count):
                _lines(each).to_file(folder / "lines.gpkg")
                parameters = {
                    "INPUT": folder / "lines.gpkg",
                    "RASTER": grid,
                    "OUTPUT": folder / "out.gpkg",
                }
                results.append(_process(qgis, f"gravity:{name}", SPACING=_SPACING, **parameters))
            (few, less), (many, more) = results
            yield (
                f"`{name}`",
                f"{count:,} to {10 * count:,}",
                f"{few:.0f} s to {many:.0f} s",
                f"{many / few:.1f}x",
                f"{less:.0f} MB to {more:.0f} MB",
            )


def huge_grid() -> Iterator[Sequence[object]]:
    yield "5 lines of 370 km, 40,000 x 40,000 tiled cells", "Time", "Peak memory"
    with _survey(40_000, compress="zstd", zstd_level=1, bigtiff="yes") as (folder, grid):
        drawn = folder / "lines.gpkg"
        _lines(5, 370_000).to_file(drawn)
        parameters = {"INPUT": drawn, "RASTER": grid, "OUTPUT": folder / "out.gpkg"}
        for name, (seconds, memory) in {
            "`qgis_process`": _process(
                QgisProcess(folder / "profile"), "gravity:sampleprofiles", **parameters
            ),
            "`qgis-gravity sample`": _measure(
                [
                    sys.executable,
                    "-m",
                    "qgis_gravity",
                    "sample",
                    grid,
                    drawn,
                    "-o",
                    folder / "cli.gpkg",
                ]
            ),
        }.items():
            yield name, f"{seconds:.1f} s", f"{memory:.0f} MB"
