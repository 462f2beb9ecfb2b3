"""The job of mapping the depth to basement."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Array, rms
from ...errors import InputError
from ...files import check_destination
from ...formats.wells.boreholes import Wells
from ...interruption import report, stage
from ...limits import MOST_BASIN_CELLS
from ...sampling.absolute import check_is_anomaly
from ...sampling.ground import Projector
from ...sampling.surface import Surface
from ..prepare.grid_import import check_geotiff_name
from ..prepare.raster import Raster
from ..shared.job import Job
from ..shared.log import Log
from ..shared.rows import Rows
from ..shared.verdict import Verdict, metres
from ..tops.checks import check_misfit, check_prediction, check_tracking
from ..tops.rows import tie_rows
from ..tops.well_ties import on_ground
from .model import BasinModel, Placed, check_knowledge, idle_contrasts, model_basin, place_knowledge
from .plain import blind_errors
from .settings import BASEMENT_JOB
from .window import Window, corners_of


@dataclass(frozen=True)
class BasementMap:
    """`background` is the gravity that the fill does not explain."""

    raster: Raster
    ties: list[Rows]
    window: Window
    depth: Array
    contour_interval: float | None
    background: Raster


@dataclass(frozen=True)
class BasementJob(Job):
    """The settings are those of `map_basement`. Points are in the grid's CRS."""

    type = BASEMENT_JOB

    wells: Wells | None = None
    outcrop: Sequence[Array] | None = None
    density_contrast: float | None = None
    contrast_error: float | None = None
    compaction: float | None = None
    regional: str = "auto"
    cell_size: float | None = None
    formations: bool = False
    contour_interval: float | None = None
    compaction_law: str = "exponential"
    observation_height: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_knowledge(self)

    @classmethod
    def from_settings(
        cls, values: Mapping[str, Any], crs: Any, projector: Projector, log: Log
    ) -> Job:
        return cls(**place_knowledge(values, crs, projector, log))

    def idle_reasons(self) -> dict[str, str]:
        return idle_contrasts(self)

    def map(
        self, gravity: Surface, dem: Surface | None, extent: Sequence[float] | None, log: Log
    ) -> BasementMap:
        """`extent` is the least and the greatest x and y, as xmin, ymin, xmax, ymax."""
        self.warn_of_idle(log.warn)
        window = Window.over(gravity, corners_of(extent), MOST_BASIN_CELLS, self.cell_size or 0.0)
        lattice = window.lattice
        if lattice.cell > 1.01 * (self.cell_size or lattice.cell / window.stride):
            log.warn(
                f"The map would have over {MOST_BASIN_CELLS:,} cells, so the cell size was widened "
                f"to {metres(lattice.cell)}. For finer ones, give a smaller extent."
            )
        values = window.read()
        check_is_anomaly(values.ravel())
        placed, points = self._place_wells(window, dem, log)
        outcrop = window.inside(self.outcrop or ())
        if self.outcrop and not outcrop.any():
            log.warn("None of the outcrop polygons lies on the map. Check their CRS.")
        ground = dem.at(window.points_of(lattice.places)).reshape(lattice.shape) if dem else None
        job = self.suited_to(gravity, dem, window.points_of(lattice.places))
        with stage(0.0, 0.8):
            model = model_basin(job, lattice, values, placed, outcrop, ground)
        gap = np.where(np.isnan(values), np.nan, 0.0)
        best, low, high = (each + gap for each in model.basin.depths)
        with stage(0.85, 0.95):
            ties, of_wells = _tie_rows(model, placed, points)
        misfit = (values - model.basin.fitted)[~outcrop & np.isfinite(values)]
        rmse = rms(misfit)
        verdict = (
            model.verdict + check_misfit(values, rmse, "Narrow the extent to the basin.") + of_wells
        )

        bands = {
            "depth_m": best,
            "depth_lo": low,
            "depth_hi": np.where(np.isinf(high), np.nan, high),
        }
        if ground is not None:
            bands["elev_m"] = ground - best
        if self.formations:
            shares = model.columns.at(lattice.places).reshape(-1, *lattice.shape)
            bands.update(
                {f"top of {name}": top for name, top in zip(model.formations[:-1], shares * best)}
            )
        status = verdict.values()["status"]
        (log.warn if verdict.doubts else log.info)(
            f"The map is {status}: the basement goes down to {metres(np.nanmax(best))}, and misses "
            f"the gravity by {rmse:.2g} mGal RMS. {verdict.note or ''}".strip()
        )
        tags = {"STATUS": status, "NOTE": verdict.note or "", "REASONS": verdict.reasons or ""}
        errors = blind_errors(model.basin)
        if errors:
            log.info(
                "At wells that are left out in turn, the RMS error is {} for this map, {} for the "
                "slab's formula and {} for the ties alone.".format(*map(metres, errors))
            )
            tags.update(
                zip(("BLIND_M", "BLIND_SLAB_M", "BLIND_TIES_M"), map("{:.1f}".format, errors))
            )
        return BasementMap(
            Raster.of(bands, window.geotransform, "m", tags),
            ties,
            window,
            best,
            self.contour_interval,
            Raster.of({"background": values - model.basin.own}, window.geotransform, "mGal", {}),
        )

    def _place_wells(self, window: Window, dem: Surface | None, log: Log) -> tuple[Placed, Array]:
        wells = self.wells.boreholes if self.wells else ()
        if wells and not wells[0].point:
            raise InputError("To map the basement, the wells need x and y, not a distance.")
        points = np.array([each.point for each in wells], dtype=float).reshape(-1, 2)
        places, grounded = window.places_of(points), on_ground(wells, points, dem)
        kept = window.holds(places) & np.array([each is not None for each in grounded], dtype=bool)
        if not kept.all():
            log.warn(f"{np.sum(~kept)} of {len(wells)} wells lie off the map, and were left out.")
        within = [each for each, is_kept in zip(grounded, kept) if each and is_kept]
        return Placed(within, places[kept], np.zeros(len(within))), points[kept]


def check_background(path: Path, depths: Path, inputs: Sequence[Any]) -> None:
    """That the background can be written there, beside the raster of `depths`."""
    check_geotiff_name(path)
    check_destination(path, inputs)
    if path.resolve() == depths.resolve():
        raise InputError("The background and the depths need a file each. Give another name.")


def _tie_rows(model: BasinModel, placed: Placed, points: Array) -> tuple[list[Rows], Verdict]:
    rows: list[Rows] = []
    tests = []
    tops = model.tops_at(placed.places)
    scale = float(np.mean([each.least_basement for each in placed.wells] or [0.0]))
    for index, well in enumerate(placed.wells):
        report(index / len(placed.wells))
        blind = model.blind_tops(index, placed.places[index], tops)
        columns = {"model_m": tops.best[:, index], "contrast": model.contrasts}
        columns.update(zip(("blind_m", "blind_lo", "blind_hi"), blind))
        own = check_prediction(well, columns, scale)
        if well.reaches_basement and np.isfinite(blind.best[-1]):
            tests.append(own)
        labels = {"method": "layered", **own.values()}
        rows += tie_rows(well, points[index], model.formations, labels, columns)
    return rows, check_tracking(tests)
