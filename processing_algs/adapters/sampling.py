"""The parameters that say how a raster is sampled."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Callable

from ...qgis_gravity.choices import DEPTH_UNITS, UNITS
from ...qgis_gravity.errors import InputError
from ...qgis_gravity.sampling.grid import Grid
from ...qgis_gravity.sampling.lines import Line
from ...qgis_gravity.sampling.profile import Profile
from ...qgis_gravity.sampling.sampler import Sampler
from ..inputs import Inputs
from .projector import QgisProjector
from .rasters import RasterSource


@dataclass(frozen=True)
class Sampling:
    raster: RasterSource
    dem: RasterSource | None
    units: str
    dem_units: str
    spacing: float
    stretch: tuple[float, float]
    projector: QgisProjector

    @classmethod
    def read(cls, inputs: Inputs) -> Sampling:
        raster, dem = inputs.raster("RASTER"), inputs.raster("DEM")
        if raster is None:
            raise InputError("Choose a Bouguer raster.")
        start, end = (
            inputs.optional_number("START") or 0.0,
            inputs.optional_number("END") or math.inf,
        )
        if not start < end:
            raise InputError(f"The stretch from {start:g} m to {end:g} m is empty.")
        return cls(
            RasterSource.of(raster, inputs.read("Int", "BAND") if inputs.is_given("BAND") else 1),
            None if dem is None else RasterSource.of(dem),
            inputs.choice("UNITS", UNITS),
            inputs.choice("DEM_UNITS", DEPTH_UNITS),
            inputs.optional_number("SPACING") or 0.0,
            (start, end),
            QgisProjector(inputs.context.transformContext()),
        )

    def sampler(
        self,
        crs: Any,
        interpolation: str,
        open_grid: Callable[[RasterSource], Grid] = RasterSource.open,
    ) -> Sampler:
        dem = None if self.dem is None else open_grid(self.dem)
        return Sampler(
            open_grid(self.raster),
            crs,
            self.projector,
            units=self.units,
            spacing=self.spacing,
            interpolation=interpolation,
            dem=dem,
            dem_units=self.dem_units,
        )

    def profiles(self, sampler: Sampler, lines: Iterable[Line]) -> Iterator[Profile]:
        return (profile.between(*self.stretch) for profile in sampler.profiles(lines))
