"""The default method: the basin's model under a line, from the map about it or from the line."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import InterpretationError
from ...inversion.basins.fit import Depths
from ...inversion.basins.lattice import Lattice
from ...inversion.fitting.observations import Observations
from ...inversion.tops.layered import TopsFit
from ...sampling.profile import Profile
from ...sampling.surface import Surface
from ..basins.model import BasinModel, Placed, clearance, model_basin
from ..basins.outcrop import points_inside
from ..basins.window import Window
from ..shared.verdict import Verdict, remark
from . import checks
from .traced import Traced
from .well_ties import Tie, usable

if TYPE_CHECKING:
    from .job import TopsJob

_MOST_CELLS, _NODES = 30_000, (120, 400)
_MARGIN = 0.75  # of the line's length: how far around it the map is modelled


class Modelled(NamedTuple):
    """`samples` are the places of the profile's, and `wells` those of the `ties`, which tie it."""

    model: BasinModel
    samples: Array
    ties: Sequence[Tie]
    wells: Array
    verdict: Verdict = Verdict()


def by_layered(job: TopsJob, profile: Profile, ties: Sequence[Tie]) -> Traced:
    model, samples, used, wells, verdict = model_under(job, profile, ties)
    basin, lattice = model.basin, model.basin.search.lattice
    gap = np.where(np.isnan(profile.gravity), np.nan, 0.0)
    unbroken = model.tops_at(np.nan_to_num(samples))
    tops = Depths(*(each + gap for each in unbroken))
    regional, fitted = (lattice.at(each, samples) + gap for each in (basin.regional, basin.fitted))
    rmse = float(np.sqrt(np.nanmean((profile.gravity - fitted) ** 2)))
    index_of = {tie.name: index for index, tie in enumerate(used)}
    at_wells = model.tops_at(wells)

    def columns(tie: Tie) -> dict[str, Array]:
        if tie.name not in index_of:
            beside = unbroken.best[:, np.abs(profile.distance - tie.well.position).argmin()]
            return {"model_m": beside, "blind_m": beside, "contrast": model.contrasts}
        index = index_of[tie.name]
        blind = dict(
            zip(
                ("blind_m", "blind_lo", "blind_hi"), model.blind_tops(index, wells[index], at_wells)
            )
        )
        found = {"model_m": at_wells.best[:, index], "contrast": model.contrasts}
        return {**found, **blind} if np.isfinite(blind["blind_m"][-1]) else found

    is_outcrop = lattice.at(basin.search.ties.outcrop * 1.0, samples) > 0
    flags = checks.flag_depths(basin, Depths(*(each[-1] for each in tops)), is_outcrop)
    fit = TopsFit(tops.best, regional, fitted, rmse)
    return Traced(
        fit, used, columns, model.verdict + verdict, flags, tops, model.contrasts.tolist()
    )


def model_under(job: TopsJob, profile: Profile, ties: Sequence[Tie]) -> Modelled:
    verdict = Verdict()
    if job.use_map and profile.surface:
        try:
            window = _window(profile, profile.surface)
        except InterpretationError:
            verdict = remark("The map could not be used, as it is too narrow.")
        else:
            return _on_map(job, profile, ties, window)
    return _on_line(job, profile, ties)._replace(verdict=verdict)


def _height(job: TopsJob, profile: Profile, points: Array) -> float:
    """Of the observations, above the ground at these points."""
    level = job.observation_height
    return clearance(level, profile.dem.at(points) if profile.dem and level is not None else None)


def _window(profile: Profile, surface: Surface) -> Window:
    """The whole grid if that is not much more, so that the section is the map's own."""
    middle = float(profile.distance[[0, -1]].mean())
    reach = (0.5 + _MARGIN) * np.ptp(profile.distance) * np.array([-1, -1, 1, 1])
    box = profile.route.plane(middle).to_map(reach, np.roll(reach, 1))
    about, whole = (Window.over(surface, each, _MOST_CELLS) for each in (box, None))
    return (
        whole
        if whole.lattice.size < 2 * about.lattice.size and whole.stride <= about.stride
        else about
    )


def _on_map(job: TopsJob, profile: Profile, nearest: Sequence[Tie], window: Window) -> Modelled:
    ties = sorted(nearest, key=lambda tie: tie.name)
    places = window.places_of(np.array([tie.point for tie in ties]).reshape(-1, 2))
    kept = window.holds(places)
    used = [replace(tie, far=False) for tie, is_kept in zip(ties, kept) if is_kept]
    outcrop = window.inside(job.outcrop or ())
    if ties and not outcrop.any() and not any(tie.borehole.reaches_basement for tie in used):
        return _on_line(job, profile, nearest)  # which takes the nearest well, and doubts it
    placed = Placed([tie.borehole for tie in used], places[kept], np.zeros(len(used)))
    key = window.surface, window.geotransform, window.lattice, placed.places.tobytes(), profile.dem
    model = job.last_model.get(key)
    if model is None:
        height = _height(job, profile, window.points_of(window.lattice.places))
        model = model_basin(job, window.lattice, window.read(), placed, outcrop, height)
        job.last_model.clear()
        job.last_model[key] = model
    return Modelled(model, window.places_of(profile.points), used, placed.places)


def _on_line(job: TopsJob, profile: Profile, ties: Sequence[Tie]) -> Modelled:
    data = Observations.on_line(profile.distance, profile.gravity).merged()
    nodes = np.linspace(*data.ends, int(np.clip(len(data), *_NODES)))
    fewer = data.averaged(_NODES[1])
    lattice = Lattice((1, len(nodes)), (nodes[1] - nodes[0],) * 2)

    def places(distance: Array) -> Array:
        return np.column_stack([0 * distance, distance - nodes[0]])

    outcrop = points_inside(job.outcrop or (), profile.route.locate(nodes))
    stands_alone = outcrop.any() or job.regional == "none"
    used = [tie for tie in ties if not tie.far] if stands_alone else usable(ties)
    placed = Placed(
        [tie.borehole for tie in used],
        places(np.array([tie.well.position for tie in used])),
        np.array([tie.offset for tie in used]),
    )
    gravity = np.interp(nodes, fewer.along, fewer.gravity)[None]
    model = model_basin(
        job, lattice, gravity, placed, outcrop[None], _height(job, profile, profile.points)
    )
    return Modelled(model, places(profile.distance), used, placed.places)
