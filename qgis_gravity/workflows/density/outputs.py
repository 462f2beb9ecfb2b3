"""What is written of an inverted map: the model, the regional, the residual and an export."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Callable, NamedTuple

import numpy as np
from scipy import ndimage

from ...arrays import Array
from ...density.invert import Inversion
from ...density.survey import Survey
from ...errors import InputError
from ...files import check_destination, staged
from ...formats.volumes.export import export_files, write_volume
from ...formats.volumes.volume import Volume
from ...interruption import checkpoint
from ..basins.window import Window
from ..maps.whole import WholeMap
from ..prepare.grid_import import check_geotiff_name
from ..prepare.raster import Raster
from ..shared.log import Log
from .stored import DensityModel

_MARGIN = 4  # cells by which the regional is carried on past the model, to be interpolated


@dataclass(frozen=True, eq=False)
class ModelledMap:
    window: Window
    extent: Sequence[float] | None
    survey: Survey
    inversion: Inversion

    def model(self, crs: Any) -> DensityModel:
        found = self.inversion
        return DensityModel(found.contrast, found.mesh.edges, self.window.geotransform, crs)

    @property
    def raster(self) -> Raster:
        found = self.inversion
        numbers = {"RMSE_MGAL": found.rmse, "NOISE_MGAL": found.noise}
        return self.model(None).raster({name: f"{each:.3g}" for name, each in numbers.items()})

    @property
    def regional(self) -> Raster:
        whole, regional = self._on_input
        return whole.raster(regional, "regional", "mGal", {})

    @property
    def residual(self) -> Raster:
        whole, regional = self._on_input
        return whole.raster(whole.values - regional, "residual", "mGal", {})

    def volume(self, wkt: str) -> Volume:
        found, ground = self.inversion, self.survey.heights.ground
        geotransform = self.window.geotransform
        return Volume(found.contrast, found.mesh.edges, ground, geotransform, found.mesh.steps, wkt)

    @cached_property
    def _on_input(self) -> tuple[WholeMap, Array]:
        """The grid's own cells, and the regional on them."""
        window, regional = self.window, self.inversion.regional
        whole = WholeMap.of(window.surface, self.extent)
        if window.stride == 1:
            return whole, regional.astype(np.float32)
        regional = np.pad(window.lattice.filled(regional), _MARGIN, "reflect", reflect_type="odd")
        offset = (whole.window.first - window.first) / window.stride + _MARGIN
        scale = np.eye(2) / window.stride
        return whole, ndimage.affine_transform(
            regional, scale, offset, whole.values.shape, np.float32, mode="nearest"
        )


class Destinations(NamedTuple):
    """The files that were asked for."""

    model: Path | None = None
    regional: Path | None = None
    residual: Path | None = None
    export: Path | None = None

    @classmethod
    def of(cls, *names: Any) -> Destinations:
        return cls(*(Path(name) if name else None for name in names))

    def check(self, inputs: Sequence[Any]) -> None:
        files = [path for path in self[:3] if path]
        for path in files:
            check_geotiff_name(path)
        files += export_files(self.export) if self.export else []
        for path in files:
            check_destination(path, inputs)
        if len({path.resolve() for path in files}) < len(files):
            raise InputError("The model, the regional and the residual need a file each.")

    @contextmanager
    def staged(
        self,
        found: ModelledMap,
        wkt: str,
        staged_geotiff: Callable[[Path, Raster, str], AbstractContextManager[None]],
        log: Log,
    ) -> Iterator[None]:
        """The files appear when the block ends well."""
        with ExitStack() as stack:
            for path, name in zip(self, ("raster", "regional", "residual")):
                if path:
                    stack.enter_context(staged_geotiff(path, getattr(found, name), wkt))
                checkpoint()
            if self.export:
                write_volume(stack.enter_context(staged(self.export)), found.volume(wkt), log.info)
            yield
