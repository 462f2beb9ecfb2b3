"""A basin with its formations, fitted to what the user knows of it; and how far to trust it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from scipy import ndimage

from ...arrays import Array
from ...choices import regional_name, regional_order
from ...errors import InputError, InterpretationError
from ...formats.wells.boreholes import Borehole, Wells
from ...interruption import report
from ...inversion.basins.fit import Basin, Depths, fit_basin
from ...inversion.basins.lattice import Lattice
from ...inversion.basins.ties import Ties, spread_over
from ...inversion.fitting.given import USUAL_ERROR
from ...inversion.tops.wells import LEAST_CONTRAST
from ..shared.verdict import Verdict, doubt, metres, remark
from .columns import Columns

_UNLIKE = 0.15  # g/cm3 between wells, in one formation
_LITTLE = 0.4  # of the gravity: if less is read as depth, the note says so
_BELOW_END = 1.15  # how deep the basement is first taken to be under a well that stops short
_GROUPS = 10  # with more wells than this, they are left out in so many groups as a test
_MOST_KNOWN = 200  # cells of known depth that tie the map: so many on their edge, and within it
_MOST_WELLS, _MOST_WORK = 2000, 1e11  # the latter is cells times the square of the wells


class Knowledge(Protocol):
    """The settings that the two jobs share. `outcrop` holds the rings of its polygons."""

    @property
    def wells(self) -> Wells | None: ...
    @property
    def outcrop(self) -> Sequence[Array] | None: ...
    @property
    def regional(self) -> str: ...
    @property
    def density_contrast(self) -> float | None: ...
    @property
    def contrast_error(self) -> float | None: ...
    @property
    def compaction(self) -> float | None: ...
    @property
    def compaction_law(self) -> str: ...
    @property
    def observation_height(self) -> float | None: ...


def check_is_tied(known: Knowledge, has_depths: bool = False) -> None:
    if known.wells is None and not has_depths:
        if not known.outcrop and known.regional != "none":
            raise InputError(
                "A basin needs wells or outcrop polygons, to fix the level of its gravity. If the "
                "gravity is already 0 where there is no fill, set the regional to none."
            )
        if not known.density_contrast:
            raise InputError("Without wells, a basin needs the density contrast of its fill.")


def idle_contrasts(known: Knowledge) -> dict[str, str]:
    """For `Job.idle_reasons`. The wells' densities stand in for a given contrast."""
    if known.wells and any(each.densities for each in known.wells.boreholes):
        return {"density_contrast": "with wells that have densities", "contrast_error": ""}
    return {}


class Placed(NamedTuple):
    """Wells, with their places on a lattice and their distances in metres from a profile."""

    wells: Sequence[Borehole]
    places: Array
    offsets: Array


@dataclass(frozen=True)
class BasinModel:
    """`used` has the positions, among the wells that were given, of those that tie it."""

    basin: Basin
    formations: Sequence[str]
    columns: Columns
    contrasts: Array
    used: Array
    verdict: Verdict

    def tops_at(self, places: Array) -> Depths:
        """Each of shape (formations, places)."""
        return scaled(self.basin.depths_at(places), self.columns.at(places))

    def blind_tops(self, index: int, place: Array, at_wells: Depths) -> Depths:
        """At one of the wells that were given, without it. `at_wells` is `tops_at` them all."""
        among = np.flatnonzero(self.used == index)
        if not len(among):
            return Depths(*(each[:, index] for each in at_wells))
        shares = self.columns.without(place).at(place[None])[:, 0]
        return scaled(Depths(*(each[among] for each in self.basin.blind)), shares)


def scaled(basement: Depths, shares: Array) -> Depths:
    with np.errstate(invalid="ignore"):  # the surface is at 0, however deep the basement may be
        return Depths(*(np.where(shares > 0, shares * each, 0.0) for each in basement))


def model_basin(
    known: Knowledge,
    lattice: Lattice,
    gravity: Array,
    placed: Placed,
    outcrop: Array,
    height: Array | float,
    depths_known: Array | None = None,
) -> BasinModel:
    """`height` is that of the observations above the fill. `depths_known` is NaN in most cells."""
    if np.isfinite(gravity).sum() < 8:
        raise InterpretationError("Too few cells here hold gravity.")
    most = min(_MOST_WELLS, int((_MOST_WORK / gravity.size) ** 0.5))
    used = spread_over(placed.places, most)
    wells = [placed.wells[index] for index in used]
    is_short = np.array([not each.reaches_basement for each in wells], dtype=bool)
    depths = np.array([each.least_basement for each in wells], dtype=float)
    places, groups = placed.places[used], np.arange(len(used)) % _GROUPS
    ties = Ties(places, depths, is_short, np.abs(placed.offsets[used]), groups, outcrop)
    if depths_known is not None and np.isfinite(depths_known).any():
        ties = _with_known(ties, lattice, np.where(np.isnan(gravity), np.nan, depths_known))
    order, verdict = _regional(known.regional, lattice, ties, np.isfinite(gravity))
    formations = known.wells.formations if known.wells else ("Fill", "Basement")

    def columns(basements: Array) -> Columns:
        return Columns.of(wells, places, basements, len(formations), lattice.is_profile)

    first = columns(depths * np.where(is_short, _BELOW_END, 1.0))
    contrasts, of_densities = _contrasts(known)
    shares = np.ones((1, 1, 1))
    if contrasts is not None and len(contrasts) > 1:
        shares = first.at(lattice.places)[1:].reshape(-1, *lattice.shape)
        column = np.tensordot(contrasts, np.diff(shares, axis=0, prepend=0.0), 1)
        if np.abs(column).min() < LEAST_CONTRAST or column.min() * column.max() < 0:
            raise InterpretationError(
                "The wells' formations have, together, no density contrast with the basement."
            )
    error = known.contrast_error
    if error is None and any(each.densities for each in wells):
        error = USUAL_ERROR  # densities that were measured in the wells count as stated
    basin = fit_basin(
        lattice,
        gravity,
        ties,
        contrasts,
        shares,
        order,
        error,
        known.compaction,
        report,
        known.compaction_law == "parabolic",
        height,
    )
    verdict += of_densities + _check_fit(basin, wells, contrasts is None)
    if len(used) < len(placed.wells):
        verdict += remark(f"Only {len(used):,} of the wells tie it, and the rest test it.")
    found = np.where(is_short, basin.depths_at(places).best, depths)
    every = (basin.search.fill.contrasts if contrasts is None else contrasts) + np.zeros(
        len(formations) - 1
    )
    return BasinModel(basin, formations, columns(found), every, used, verdict)


def _with_known(ties: Ties, lattice: Lattice, known: Array) -> Ties:
    """Some of the cells of known depth tie the map, most of all along their edge. Neighbours would
    foretell each other all but exactly, so as a test they are left out in blocks."""
    is_known = np.isfinite(known)
    inner = ndimage.binary_erosion(is_known, border_value=1)
    parts = (np.argwhere(each) for each in (is_known & ~inner, inner))
    cells = np.vstack([each[spread_over(each, _MOST_KNOWN)] for each in parts])
    if not len(cells):
        return ties
    thirds = 3 * (cells - cells.min(axis=0)) // (np.ptp(cells, axis=0) + 1)
    none = np.zeros(len(cells))
    more = cells * lattice.steps, known[tuple(cells.T)], none > 0, none, _GROUPS + thirds @ [3, 1]
    return Ties(*[*map(np.concatenate, zip(ties, more)), ties.outcrop])


def clearance(level: float | None, ground: Array | None) -> float:
    """The height of the observations above the model's surface, which is the ground's mean."""
    if level is None or ground is None:
        return level or 0.0
    if np.isnan(ground).all():
        raise InterpretationError("The DEM has no value here, and the observation height needs it.")
    mean = float(np.nanmean(ground))
    if level < mean:
        raise InterpretationError(
            f"The observation height of {metres(level)} is below the ground, at {metres(mean)} on "
            "average. Give it as an elevation, and not as a height above the ground."
        )
    return level - mean


def _regional(
    name: str, lattice: Lattice, ties: Ties, has_data: Array
) -> tuple[int | None, Verdict]:
    """The order that the ties can fix."""
    asked, on_outcrop = regional_order(name), np.argwhere(ties.outcrop & has_data) * lattice.steps
    places = np.vstack([ties.places[~ties.is_short], on_outcrop])
    if asked == -1:
        return asked, Verdict()
    if not len(places):
        raise InterpretationError(
            "No well here reaches the basement, and there is no outcrop, so nothing fixes the "
            "level of the gravity. Add either, or check their CRS."
        )
    apart = len(np.unique(np.round((places - places[0]) / (0.1 * lattice.size)), axis=0))
    verdict, order = Verdict(), asked
    while order and apart < (order + 1) * (2 if lattice.is_profile else order + 2) / 2:
        order -= 1
    if order is not None and order != asked:
        verdict += doubt(
            f"The wells are too few or too close to fix a {name} regional, so a "
            f"{regional_name(order)} one was used."
        )
    if len(places) == 1:
        verdict += remark(
            "One well fixes only the datum: any regional slope is read as a change in depth.",
            is_essential=True,
        )
    return order, verdict


def _contrasts(known: Knowledge) -> tuple[Array | None, Verdict]:
    """Each formation's mean, by its thickness in each well. These win over a given one."""
    wells = [each for each in (known.wells.boreholes if known.wells else ()) if each.densities]
    if not wells:
        return (np.array([known.density_contrast]) if known.density_contrast else None), Verdict()
    densities = np.array([each.densities for each in wells])
    contrasts = densities[:, :-1] - densities[:, -1:]
    thickness = np.array(
        [np.diff([0.0, *np.fmin(each.tops[1:], each.least_basement)]) for each in wells]
    )
    met, verdict = np.where(thickness > 0, contrasts, np.nan), Verdict()
    if (np.fmax.reduce(met) - np.fmin.reduce(met) > _UNLIKE).any():
        verdict = doubt(
            "A formation's density differs much between the wells, and the model has one for each."
        )
    return np.average(contrasts, axis=0, weights=thickness + 1e-9), verdict


def _check_fit(basin: Basin, wells: Sequence[Borehole], is_estimated: bool) -> Verdict:
    search, verdict = basin.search, Verdict()
    plain = (search.sharp - search.regional) / search.fill.rate(0 * search.sharp)
    for well, blind in zip(wells, basin.blind.best):
        if not well.reaches_basement and blind < 0.85 * well.least_basement:
            verdict += doubt(
                f"Gravity puts the basement above the end of well {well.name}, at "
                f"{metres(well.least_basement)}.",
                "Trust the depths only near the wells.",
            )
    if is_estimated:
        verdict += remark(
            f"The wells' depths give a contrast of {search.fill.contrasts[0]:.2g} g/cm3, to within "
            f"a factor of {np.exp(2 * search.trust.scale[1]):.2f}.",
            is_essential=True,
        )
    elif np.mean(plain[~search.ties.outcrop] < -0.2 * np.abs(plain).max()) > 0.3:
        verdict += doubt(
            "Over much of the basin the anomaly has the wrong sign for this contrast.",
            "A light fill's contrast is negative: check it.",
        )
    if basin.share < _LITTLE:
        is_tested = np.count_nonzero(search.ties.depths) > 2
        verdict += remark(
            f"Gravity {'follows the wells poorly' if is_tested else 'has few ties to bear it out'}"
            f", so only {max(basin.share, 0):.0%} of it is read as depth, and the model falls back "
            "on the ties.",
            "Check the contrast and its sign." if is_tested else "More wells would tell.",
            is_essential=True,
        )
    if basin.may_compact and search.trust.fading[0] > search.trust.fading[1]:
        verdict += remark(f"The wells suggest a compaction of {metres(search.fill.compaction)}.")
    elif basin.may_compact and plain.max() > 1000 + search.ties.depths.max(initial=0.0):
        verdict += remark(
            "If the fill compacts, its deep part is deeper; the interval allows for that.",
            "Give the compaction, or 0 for none.",
        )
    return verdict
