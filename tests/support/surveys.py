"""Grids and lines as a user of the library has them."""

import json

import geopandas
import numpy as np
import rasterio
import shapely

from qgis_gravity.cli import main


def write_raster(path, values, geotransform, crs, driver="GTiff", unit=None, **options):
    transform = rasterio.Affine.from_gdal(*geotransform)
    with rasterio.open(
        path, "w", driver, *values.shape[::-1], 1, crs, transform, values.dtype, **options
    ) as dataset:
        dataset.write(values, 1)
        if unit:
            dataset.units = [unit]
    return path


def lines(crs, *shapes, **columns):
    shapes = [
        each if each is None or hasattr(each, "wkt") else shapely.LineString(each)
        for each in shapes
    ]
    return geopandas.GeoDataFrame(columns, geometry=shapes, crs=crs)


def read_profile(path):
    return np.loadtxt(path, delimiter=",", skiprows=1).T


class Command:
    """Runs `qgis-gravity` in this process."""

    def __init__(self, capsys):
        self._capsys = capsys

    def __call__(self, *arguments, status=0):
        found = main(list(map(str, arguments)))
        self.out, self.err = self._capsys.readouterr()
        assert found == status, self.err
        return json.loads(self.out) if "--json" in arguments and not status else self.out

    def fails(self, *arguments):
        """The one message."""
        self(*arguments, status=2)
        assert not self.out and self.err.count("qgis-gravity: error:") == 1
        return self.err.splitlines()[-1]
