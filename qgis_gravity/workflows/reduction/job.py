"""The job of reducing stations."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InputError, InterpretationError
from ...formats.tables.table import Table
from ...interruption import stage
from ...layers.schema import Layer
from ...reduction import standard
from ...reduction.density import DensityEstimate, estimate_density
from ...reduction.relief import Relief
from ...reduction.terrain import Terrain, terrain_correction
from ...sampling.grid import Grid
from ...sampling.ground import Projector
from ...units import choose_elevation_unit
from ..shared.idle import warn_of_idle
from ..shared.job import Job
from ..shared.log import Log
from ..shared.rows import Rows
from ..shared.verdict import Verdict, doubt, metres, remark
from . import checks
from .checks import Flag
from .reading import Reading, Survey
from .rows import station_rows, verdict_values
from .settings import OBSERVED, REDUCTION_JOB, SIMPLE, USUAL_DENSITY, USUAL_RADIUS

_ROCKS = 0.9, 3.5  # g/cm3, of ice and of peridotite
_WIDEST_INTERVAL = 0.6  # g/cm3, beyond which an estimate says less than a guess would
_TERRAINS_SHARE = 0.9  # of the progress bar


class Hills(NamedTuple):
    """What Nettleton's plot is drawn from. The anomaly is `gravity` less a density times `rock`.

    `places` has rows of east, north and height. `failure` says why there is no `estimate`.
    """

    places: Array
    gravity: Array
    rock: Array
    estimate: DensityEstimate | None
    failure: str = ""


class Reduced(NamedTuple):
    layer: Layer
    rows: list[Rows]
    crs: Any
    hills: Hills | None


@dataclass(frozen=True)
class ReductionJob(Job):
    """The settings are those of `reduce_stations`."""

    type = REDUCTION_JOB

    height_field: str | None = None
    density: float = USUAL_DENSITY
    estimate_density: bool = False
    terrain_radius: float = USUAL_RADIUS
    use_sea: bool = True
    normal_gravity: str = "grs80"
    flat_slab: bool = False
    gravity_kind: str = "auto"
    height_units: str = "auto"
    dem_units: str = "auto"
    far_dem_units: str = "auto"

    def reduce(
        self,
        table: Table,
        reading: Reading,
        dems: Mapping[str, Grid],
        projector: Projector,
        log: Log,
        is_plotted: bool = False,
    ) -> Reduced:
        """`dems` may hold a ``dem`` and then a ``far_dem``."""
        survey = reading.survey(
            table, self.gravity_kind, self.height_field, self.height_units, projector, log
        )
        idle = {} if survey.step == OBSERVED else {"normal_gravity": "on an anomaly"}
        warn_of_idle(self.type.settings, {**vars(self), **dems}, log.warn, idle)
        heights, values = survey.heights, self._free_air_terms(survey)
        cap = standard.SLAB * heights if self.flat_slab else standard.cap_attraction(heights)
        free_air = values.get("free_air", survey.gravity + self.density * cap)

        with stage(0.0, _TERRAINS_SHARE):
            terrain, flags = self._terrain(survey, dems, projector, log)
        hills, density = None, self.density
        if self.estimate_density or is_plotted:
            with stage(_TERRAINS_SHARE, 1.0):
                hills = _hills(survey.places, free_air, terrain, self.terrain_radius)
            density, verdict = self._choose_density(hills, bool(terrain), log)
            flags.append(checks.everywhere(verdict, heights))
        if hills and hills.estimate and density == hills.estimate.density:
            values.update(dens_lo=hills.estimate.low, dens_hi=hills.estimate.high)

        simple = free_air - density * cap
        values.update(density=density, cap_cor=density * cap, simple_ba=simple, bouguer=simple)
        if terrain:
            correction = density * terrain.rock + terrain.water
            reach = np.minimum(np.minimum(terrain.edge, terrain.hole), self.terrain_radius)
            guessed = density * terrain.guessed_rock + terrain.guessed_water
            values.update(terrain=correction, guessed=guessed, bouguer=simple + correction)
            values.update(dem_diff=heights - terrain.ground, dem_reach=reach)
            flags += checks.gap_flags(terrain, correction, guessed, self.terrain_radius)
        log.info(self._summary(survey.step, density, values.get("terrain")))
        flags += checks.anomaly_flags(survey.places, simple)
        values.update(verdict_values(flags, len(heights), log))
        layer, rows = station_rows(table, survey.points, survey.rows, values, log)
        return Reduced(layer, rows, survey.crs, hills)

    def _free_air_terms(self, survey: Survey) -> dict[str, Any]:
        """By field. Those that come before the table's step are not known."""
        heights, formula = survey.heights, self.normal_gravity
        if survey.step == SIMPLE:
            return {"height_m": heights}
        if survey.step != OBSERVED:
            return {"height_m": heights, "free_air": survey.gravity}
        normal = standard.normal_gravity(survey.latitude, formula)
        for_height = standard.height_correction(survey.latitude, heights, formula)
        for_air = standard.atmospheric_correction(heights, formula)
        return {
            "height_m": heights,
            "observed": survey.gravity,
            "normal": normal,
            "height_cor": for_height,
            "atmos_cor": for_air,
            "free_air": survey.gravity - normal + for_height + for_air,
        }

    def _terrain(
        self, survey: Survey, dems: Mapping[str, Grid], projector: Projector, log: Log
    ) -> tuple[Terrain | None, list[Flag]]:
        if not dems:
            return None, []
        heights, reliefs, flags = survey.heights, [], []
        for name, grid in dems.items():
            units = self.dem_units if name == "dem" else self.far_dem_units
            size, message = choose_elevation_unit(units, grid.unit)
            log.info(f"{grid.name}: {message}")
            reliefs.append(Relief(grid, size, survey.points[survey.rows], survey.crs, projector))
            flags += checks.scale_flags(heights, reliefs[-1].under, grid.name)
        nearest = reliefs[0]
        if np.isnan(nearest.under).all():
            raise InputError(
                f"No station lies on the DEM {nearest.grid.name}. Check the CRS of both."
            )
        if self.terrain_radius < nearest.cell_size:
            raise InputError(
                f"The terrain radius of {metres(self.terrain_radius)} is less than the DEM's "
                f"cells, of {metres(nearest.cell_size)}. It is in metres."
            )
        terrain = terrain_correction(reliefs, heights, self.terrain_radius, self.use_sea)
        for grid in dems.values():
            for warning in grid.warnings():
                log.warn(warning)
        flags = flags or list(checks.offset_flags(heights, terrain.ground))
        flags += checks.cover_flags(terrain.ground, nearest.under)
        if self.use_sea:
            flags += checks.sea_flags(heights, nearest.under)
        return terrain, flags

    def _choose_density(self, hills: Hills, has_terrain: bool, log: Log) -> tuple[float, Verdict]:
        """The estimate, if it is wanted and of use."""
        estimate, failure = hills.estimate, hills.failure
        if estimate:
            log.info(
                f"From {len(estimate.used):,} stations the density is {estimate.density:.2f} "
                f"g/cm3, with a 95% interval of {estimate.low:.2f} to {estimate.high:.2f}."
            )
            if estimate.high - estimate.low > _WIDEST_INTERVAL:
                failure = "its hills are too low or too smooth"
            elif not _ROCKS[0] < estimate.density < _ROCKS[1]:
                failure = f"it gives {estimate.density:.2f} g/cm3, which no hill has"
        if not self.estimate_density:
            return self.density, Verdict()
        if failure or not estimate:
            reason = f"The survey cannot tell the density: {failure}. So {self.density:g} was used."
            return self.density, remark(reason, is_essential=True)
        if has_terrain:
            return estimate.density, Verdict()
        return estimate.density, doubt(
            "Without terrain the estimated density is too low, by more than its interval if the "
            "hills are steep.",
            "Give a DEM.",
        )

    def _summary(self, step: str, density: float, terrain: Array | None) -> str:
        shape = "a flat slab" if self.flat_slab else "a spherical cap"
        start = f"The gravity is taken as a {step.replace('-bouguer', ' Bouguer')} anomaly."
        if step == OBSERVED:
            start = f"Normal gravity is by the formula of {self.normal_gravity.upper()}."
        elif step == SIMPLE:
            start += f" It must have been made with {shape} of {self.density:g} g/cm3."
        end = "There is no DEM, so bouguer is the simple anomaly, which is too low among hills."
        if terrain is not None:
            end = (
                f"The terrain correction, to {metres(self.terrain_radius)}, is from "
                f"{np.nanmin(terrain):.2f} to {np.nanmax(terrain):.2f} mGal."
            )
        return f"{start} The ground is {shape} of {density:.3g} g/cm3. {end}"


def _hills(places: Array, free_air: Array, terrain: Terrain | None, radius: float) -> Hills:
    """The ground's real attraction is wanted here, whatever the reduction's conventions.

    A cap takes the distant ground to be level with each station, which would make the density 1.3%
    too low. So the ground beyond the terrain's radius is guessed at.
    """
    rock, guessed = standard.SLAB * places[:, 2], 0.0
    if terrain:
        lacking = terrain.rock + terrain.beyond
        rock, free_air = standard.cap_attraction(places[:, 2]) - lacking, free_air + terrain.water
        # Ground beyond a distance r that is h higher than the guess changes the density by the
        # share h / r. It is taken to be as uncertain as the stations' heights are various.
        guessed = float(np.std(places[:, 2]) * np.nanmean(1 / np.minimum(terrain.edge, radius)))
    known = np.isfinite(rock)
    parts = places[known], free_air[known], rock[known]
    try:
        return Hills(*parts, estimate_density(*parts, guessed))
    except InterpretationError as error:
        return Hills(*parts, None, str(error))
