"""The parameters of a job that reads a whole map."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from ...qgis_gravity.errors import InputError
from ...qgis_gravity.sampling.absolute import check_is_gravity
from ...qgis_gravity.sampling.sampler import Sampler
from ...qgis_gravity.workflows.shared.log import Log
from ..inputs import Inputs
from .projector import known
from .sampling import Sampling


@dataclass(frozen=True)
class MapSource:
    """`RASTER` and what goes with it. `extent` is `EXTENT` in the grid's `crs`, if it is given."""

    sampling: Sampling
    crs: Any
    extent: tuple[float, ...] | None

    @classmethod
    def read(cls, inputs: Inputs) -> MapSource:
        sampling = Sampling.read(inputs)
        crs = known(sampling.raster.crs)
        if crs is None:
            raise InputError(
                f"The grid {sampling.raster.name} has no CRS. Set the one it was made in, under "
                "Layer Properties > Source."
            )
        if not inputs.is_given("EXTENT"):
            return cls(sampling, crs, None)
        box = inputs.algorithm.parameterAsExtent(inputs.parameters, "EXTENT", inputs.context, crs)
        return cls(sampling, crs, (box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()))

    @contextmanager
    def open(self, log: Log, interpolation: str = "bilinear") -> Iterator[Sampler]:
        """From any thread. Its `surface` is gravity, and the readers' warnings come last."""
        sampler = self.sampling.sampler(self.crs, interpolation)
        check_is_gravity(sampler.surface.grid)
        log.info(sampler.unit_message)
        yield sampler
        for warning in sampler.warnings():
            log.warn(warning)
