"""Making layers, and running algorithms by their ids, inside QGIS."""

import subprocess

import numpy as np
import processing
from osgeo import gdal, gdal_array, osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingFeedback,
    QgsVectorLayer,
)

TEMPORARY = "TEMPORARY_OUTPUT"


class Feedback(QgsProcessingFeedback):
    def __init__(self, cancel_at=None):
        super().__init__()
        self.log, self.steps = "", []
        self.progressChanged.connect(self.steps.append)
        if cancel_at is not None:
            self.progressChanged.connect(lambda done: done >= cancel_at and self.cancel())

    def pushInfo(self, text):
        self.log += text + "\n"

    pushWarning = pushInfo


def run(name, feedback=None, **parameters):
    """`processing.run` checks the parameters first, as the dialog does."""
    parameters = {
        key: str(value) if hasattr(value, "parts") else value for key, value in parameters.items()
    }
    return processing.run(
        f"gravity:{name}", {"OUTPUT": TEMPORARY, **parameters}, feedback=feedback or Feedback()
    )


def as_layer(layer):
    layer = layer if isinstance(layer, QgsVectorLayer) else QgsVectorLayer(str(layer))
    assert layer.isValid()
    return layer


def rows(layer):
    """Attributes, with None for NULL, and each row's `geometry`."""
    layer = as_layer(layer)
    return [
        {
            **{
                name: None if hasattr(value, "isNull") else value
                for name, value in zip(layer.fields().names(), feature.attributes())
            },
            "geometry": feature.geometry(),
        }
        for feature in layer.getFeatures()
    ]


def column(layer, name):
    return np.array([row[name] for row in rows(layer)], dtype=float)


def lines(crs, *shapes, kind="MultiCurve", names=()):
    """A layer from WKT, or from lists of points."""
    layer = QgsVectorLayer(f"{kind}?field=name:string", "lines", "memory")
    layer.setCrs(QgsCoordinateReferenceSystem(crs))
    for index, shape in enumerate(shapes):
        if not isinstance(shape, str):
            shape = "LineString({})".format(",".join(f"{x} {y}" for x, y in shape))
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromWkt(shape))
        feature.setAttributes([names[index] if names else None])
        assert layer.dataProvider().addFeature(feature)
    return layer


def raster(path, values, geotransform, crs, no_data=None, scale=1.0, offset=0.0, unit=""):
    kind = gdal_array.NumericTypeCodeToGDALTypeCode(values.dtype)
    dataset = gdal.GetDriverByName("GTiff").Create(str(path), *values.shape[::-1], 1, kind)
    dataset.SetGeoTransform(geotransform)
    if crs:
        reference = osr.SpatialReference()
        reference.SetFromUserInput(crs)
        dataset.SetProjection(reference.ExportToWkt())
    band = dataset.GetRasterBand(1)
    band.WriteArray(values)
    band.SetScale(scale)
    band.SetOffset(offset)
    band.SetUnitType(unit)
    if no_data is not None:
        band.SetNoDataValue(no_data)
    return str(path)


def pages_of(path):
    """The words on each page, as another program reads them."""
    text = subprocess.run(["pdftotext", "-raw", path, "-"], capture_output=True, check=True).stdout
    return [" ".join(each.split()) for each in text.decode().split("\f")[:-1]]
