"""Files as people save them, through the command."""

import numpy as np
import pytest
import rasterio

from support.cases import CASES, CHECKS, PACKINGS, UTM, Refused, check_packing
from support.surveys import write_raster


class ByCommand:
    def __init__(self, command, folder):
        self._command, self._folder, self.log = command, folder, ""

    def _run(self, *arguments):
        try:
            return self._command(*arguments)
        except AssertionError as error:
            raise Refused(self._command.err) from error
        finally:
            self.log = self._command.err

    def table(self, file):
        return self._run("source", "--table", file, "--json")

    def tops(self, table, wells, feet=False, dem=None, contrast=None):
        more = ["--top-units", "ft"] * feet + ["--dem", dem, "--crs", UTM] * bool(dem)
        more += ["--crs", UTM, f"--density-contrast={contrast}"] if contrast else []
        return self._run("tops", "--table", table, "--wells", wells, "--json", *more)

    def sample(self, grid, lines, crs=None):
        return self._run("sample", grid, lines, "--json", *["--lines-crs", crs] * bool(crs))[
            "samples"
        ]

    def stations(self, file, crs=None):
        return self.grid(file, crs, "grid-stations")

    def grid(self, file, crs=None, command="import-grid"):
        self._run(command, file, self._folder / "out.tif", *["--crs", crs] * bool(crs))
        with rasterio.open(self._folder / "out.tif") as grid:
            return grid.read(1), grid.transform.to_gdal(), grid.crs and grid.crs.to_epsg()

    def level_dem(self, height, unit):
        place = 490e3, 3e3, 0, 6620e3, 0, -3e3
        return write_raster(
            self._folder / "dem.tif", np.full((9, 9), height), place, UTM, unit=unit
        )


@pytest.mark.parametrize("name", CHECKS)
def test_case(command, tmp_path, name):
    CHECKS[name](ByCommand(command, tmp_path), CASES / name)


@pytest.mark.parametrize("name", PACKINGS)
def test_netcdf_packing(command, tmp_path, name):
    check_packing(ByCommand(command, tmp_path), tmp_path, name)


def test_every_file_has_a_check():
    helpers = {"basin.csv", "basin_xy.csv", "line.geojson", "sphere.tif", "model_km.txt"}
    assert {file.name for file in CASES.iterdir()} == {*CHECKS, *helpers}
