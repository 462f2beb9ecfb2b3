"""The job of mapping the depth to basement."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Array, rms
from ...errors import InputError
from ...files import check_destination
from ...formats.wells.boreholes import Wells
from ...interruption import report, stage
from ...inversion.basins.forward import Attraction, Fill
from ...limits import MOST_BASIN_CELLS
from ...sampling.absolute import check_is_gravity
from ...sampling.ground import Projector
from ...sampling.surface import Surface
from ..prepare.grid_import import check_geotiff_name
from ..prepare.raster import Raster
from ..shared.idle import no_effect
from ..shared.job import Job
from ..shared.knowledge import place_knowledge
from ..shared.log import Log
from ..shared.rows import Rows
from ..shared.verdict import Verdict, metres
from ..tops.checks import check_misfit, check_prediction, check_tracking
from ..tops.rows import tie_rows
from .layout import Layout, lay_out
from .model import BasinModel, check_is_tied, clearance, idle_contrasts, model_basin
from .plain import blind_errors
from .settings import BASEMENT_JOB
from .window import Window, corners_of

_RIM = 0.1  # of the boundary's size: how far beyond it outcrop is looked for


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
    boundary: Sequence[Array] | None = None
    cover_contrast: float | None = None

    @classmethod
    def from_settings(
        cls, values: Mapping[str, Any], crs: Any, projector: Projector, log: Log
    ) -> Job:
        values = place_knowledge(values, crs, projector, log)
        if values.get("boundary") is not None:
            values["boundary"] = values["boundary"].in_crs(crs, projector, log, "boundary polygons")
        return cls(**values)

    def idle_reasons(self) -> dict[str, str]:
        return idle_contrasts(self)

    def map(
        self,
        gravity: Surface,
        dem: Surface | None,
        overlays: Mapping[str, Surface],
        extent: Sequence[float] | None,
        log: Log,
    ) -> BasementMap:
        """`overlays` has some of the `OVERLAYS`. `extent` is xmin, ymin, xmax and ymax."""
        check_is_tied(self, bool(overlays.keys() - {"cover"}))
        if "cover" in overlays and self.cover_contrast is None:
            raise InputError(
                "The cover needs its contrast with the basement: about -1.64 for the sea and -1.75 "
                "for ice, or 0 if the gravity is a Bouguer anomaly, in which rock has replaced it."
            )
        if self.cover_contrast is not None and "cover" not in overlays:
            log.warn(no_effect("cover_contrast", "without cover"))
        self.warn_of_idle(log.warn)
        check_is_gravity(gravity.grid)
        window = self._window(gravity, extent, log)
        layout = lay_out(self, window, dem, overlays, log)
        for warning in chain.from_iterable(each.grid.warnings() for each in overlays.values()):
            log.warn(warning)
        lattice, cover, values = window.lattice, layout.cover, layout.gravity
        level = self.observation_height
        height = gravity.grid.lift if level is None else clearance(level, layout.ground)
        if self.cover_contrast and cover.any():
            fluid = Fill.uniform(self.cover_contrast)
            values = values - Attraction(lattice, fluid, height)(cover, fluid)
        with stage(0.0, 0.8):
            model = model_basin(
                self, lattice, values, layout.placed, layout.outcrop, height + cover, layout.known
            )
        gap = np.where(layout.is_mapped, 0.0, np.nan)
        fill, low, high = (
            np.where(np.isnan(layout.known), each, layout.known) + gap
            for each in model.basin.depths
        )
        best = cover + fill
        with stage(0.85, 0.95):
            ties, of_wells = _tie_rows(model, layout)
        rmse = rms((values - model.basin.fitted)[~layout.outcrop & layout.is_mapped])
        verdict = layout.verdict + model.verdict
        verdict += check_misfit(values, rmse, "Narrow the extent to the basin.") + of_wells

        bands = {
            "depth_m": best,
            "depth_lo": cover + low,
            "depth_hi": cover + np.where(np.isinf(high), np.nan, high),
        }
        if layout.ground is not None:
            bands["elev_m"] = layout.ground - best
        if "cover" in overlays:
            bands["fill_m"] = fill
        if self.formations:
            tops = cover + fill * model.columns.at(lattice.places).reshape(-1, *lattice.shape)
            bands.update({f"top of {name}": top for name, top in zip(model.formations[:-1], tops)})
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

    def _window(self, gravity: Surface, extent: Sequence[float] | None, log: Log) -> Window:
        corners = corners_of(extent)
        if self.boundary:
            corners = _about(np.vstack(self.boundary), _RIM if self.outcrop else 0.0, corners)
        window = Window.over(gravity, corners, MOST_BASIN_CELLS, self.cell_size or 0.0)
        cell = window.lattice.cell
        if cell > 1.01 * (self.cell_size or cell / window.stride):
            log.warn(
                f"The map would have over {MOST_BASIN_CELLS:,} cells, so the cell size was widened "
                f"to {metres(cell)}. For finer ones, give a smaller extent."
            )
        return window


def check_background(path: Path, depths: Path, inputs: Sequence[Any]) -> None:
    """That the background can be written there, beside the raster of `depths`."""
    check_geotiff_name(path)
    check_destination(path, inputs)
    if path.resolve() == depths.resolve():
        raise InputError("The background and the depths need a file each. Give another name.")


def _about(points: Array, margin: float, within: Array | None) -> Array:
    """The corners of the box about some points, widened by a share of its size."""
    low, high = np.array([points.min(axis=0), points.max(axis=0)])
    low, high = low - margin * (high - low), high + margin * (high - low)
    if within is not None:
        low, high = np.maximum(low, within.min(axis=0)), np.minimum(high, within.max(axis=0))
    if not (low < high).all():
        raise InputError("The boundary lies outside the extent. Check their CRS.")
    return np.array([(x, y) for x in (low[0], high[0]) for y in (low[1], high[1])])


def _tie_rows(model: BasinModel, layout: Layout) -> tuple[list[Rows], Verdict]:
    rows: list[Rows] = []
    tests, placed = [], layout.placed
    tops = model.tops_at(placed.places)
    scale = float(np.mean([each.least_basement for each in placed.wells] or [0.0]))
    for index, (well, point, cover) in enumerate(layout.wells):
        report(index / len(placed.wells))
        blind = model.blind_tops(index, placed.places[index], tops)
        columns = {"model_m": cover + tops.best[:, index], "contrast": model.contrasts}
        columns.update(zip(("blind_m", "blind_lo", "blind_hi"), (cover + each for each in blind)))
        own = check_prediction(well, columns, scale)
        if well.reaches_basement and np.isfinite(blind.best[-1]):
            tests.append(own)
        labels = {"method": "layered", **own.values()}
        rows += tie_rows(well, point, model.formations, labels, columns)
    return rows, check_tracking(tests)
