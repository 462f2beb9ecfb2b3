"""Calling GDAL, whose exceptions other plugins may have switched on or off."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Callable

from osgeo import gdal


def call(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """The function's result. Raises OSError, with GDAL's reason, if it fails or returns None."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    gdal.ErrorReset()
    try:
        result = function(*arguments, **keywords)
    except RuntimeError as error:
        raise OSError(str(error)) from error
    finally:
        gdal.PopErrorHandler()
    if result is None:
        raise OSError(gdal.GetLastErrorMsg() or "GDAL does not know the format")
    return result


def perform(function: Callable[..., Any], *arguments: Any) -> None:
    """`call` for a function that returns an error code or nothing."""
    if call(lambda: function(*arguments) or 0):
        raise OSError(gdal.GetLastErrorMsg())


@contextmanager
def configured(options: Mapping[str, str]) -> Iterator[None]:
    """Set GDAL's options for this thread alone."""
    for name, value in options.items():
        gdal.SetThreadLocalConfigOption(name, value)
    try:
        yield
    finally:
        for name in options:
            gdal.SetThreadLocalConfigOption(name, None)
