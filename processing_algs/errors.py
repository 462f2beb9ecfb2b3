"""The one place where the library's errors become Processing's."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from qgis.core import QgsProcessingException

from ..qgis_gravity.errors import GravityError


class Cancelled(Exception):
    """The user stopped the run. Whatever was being written is dropped."""


def missing_package(error: ImportError) -> str:
    name = (error.name or "numpy").split(".")[0].replace("osgeo", "gdal")
    return (
        f"Gravity Profiler needs the Python package {name}, which this QGIS cannot import "
        f"({error}). On Debian or Ubuntu: apt install python3-{name}. On Windows: add "
        f"python3-{name} in OSGeo4W Setup. Elsewhere: pip install {name}, with QGIS's own Python. "
        "Then restart QGIS."
    )


@contextmanager
def for_processing() -> Iterator[None]:
    try:
        yield
    except GravityError as error:
        raise QgsProcessingException(str(error)) from None
    except ImportError as error:
        raise QgsProcessingException(missing_package(error)) from None
    except MemoryError:
        raise QgsProcessingException(
            "There is not enough memory. Use a smaller grid or a wider spacing."
        ) from None
