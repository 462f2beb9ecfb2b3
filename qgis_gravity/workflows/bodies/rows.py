"""The rows of `bodies`, `body_outlines`, `blocks`, `rivals` and `neighbours` for one fit."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.ndimage import binary_dilation

from ...arrays import Array
from ...inversion.bodies.fit import RIVAL_NAMES, BodyFit
from ...inversion.bodies.solid import NEAR_TOP, Solid
from ...inversion.bodies.window import outside_by
from ...layers.bodies import BLOCKS, BODIES, BODY_OUTLINES, NEIGHBOURS, RIVALS
from ...layers.schema import DOUBTFUL
from ..shared.frame import Frame
from ..shared.rows import Rows, line_values, upright_ring
from ..shared.verdict import Verdict, placed
from .location import BodyPlace
from .settings import METHOD

_SHARES = NEAR_TOP, 0.25, 0.5, 0.75, 0.98  # of the way from the top to the base
_LEVELS = 17  # down each side of a block
_MARGIN = 0.15  # of an outline's extent across the line


def body_rows(frame: Frame, fit: BodyFit, place: BodyPlace, verdict: Verdict) -> list[Rows]:
    solid, profile = fit.solid, frame.profile
    point, ground = place.point, solid.form.summit - place.under_summit
    top_m, top_lo, top_hi = map(place.below_ground, (solid.top, *fit.top_interval))
    base_m, base_lo, base_hi = map(place.below_ground, (solid.base, *fit.base_interval))
    on_ground = placed(profile, point, top_m)[1]
    verdict, order = verdict + on_ground, fit.background.order
    labels = {**line_values(profile), "method": METHOD.name, **verdict.values()}
    values = {
        **dict(top_m=top_m, top_lo=top_lo, top_hi=top_hi, top_elev=ground - top_m),
        **dict(base_m=base_m, base_lo=base_lo, base_hi=base_hi, base_elev=ground - base_m),
        "centre_m": place.below_ground(solid.centre_depth),
        "width_m": solid.axes[1],
        "contrast": solid.contrast,
        "dist_m": place.distance,
        "peak_mgal": fit.peak * solid.form.sign,
        "reg_order": {None: 1, -1: None}.get(order, order),
        "rmse_mgal": fit.rmse,
        **_in_plan(frame, fit, place, point),
    }

    def upright(cut: Array) -> Array:
        cut = cut + np.array([place.distance - place.crest[0], 0.0])
        return upright_ring(profile, _eroded(cut, frame, solid.form.summit), solid.form.summit)

    section = _section(solid, place.crest)
    block = {"name": "Body", "contrast": solid.contrast, "datum_m": ground, "rmse_mgal": fit.rmse}
    if frame.plane and not place.runs_off:
        block["left_m"], block["right_m"] = _reaches(frame, solid, section, place)
    rivals = {key: labels[key] for key in ("line_id", "part", "method", "status")}
    return [
        Rows(
            BODIES, {**labels, **values, "reasons": verdict.reasons}, np.c_[point, ground - top_m]
        ),
        *_outlines(frame, fit, labels, place),
        Rows(BLOCKS, {**labels, **block}, upright(section)),
        *(
            Rows(
                RIVALS,
                {**rivals, "name": name, "contrast": each.contrast, "datum_m": ground},
                upright(_section(each, place.crest)),
            )
            for name, each in zip(RIVAL_NAMES, fit.rivals)
        ),
        *(_neighbour(frame, each) for each in fit.neighbours),
    ]


def rough_block(frame: Frame, solid: Solid) -> Rows:
    """The cut through the middle of a body that is still being fitted."""
    profile, summit = frame.profile, solid.form.summit
    cut = _section(solid, solid.widest.mean(axis=0))
    cut[:, 0] += np.median(profile.distance - frame.along)
    values = {"method": METHOD.name, "status": DOUBTFUL, "name": "First look", "datum_m": summit}
    values.update(line_values(profile), contrast=solid.contrast)
    return Rows(BLOCKS, values, upright_ring(profile, cut, summit))


def _in_plan(frame: Frame, fit: BodyFit, place: BodyPlace, point: Array) -> dict[str, Any]:
    """What only the map tells."""
    if frame.plane is None:
        return {}
    solid, (length, _, angle) = fit.solid, fit.solid.axes
    values = {
        "strike_deg": (frame.plane.azimuth + angle) % 180,
        "offset_m": frame.profile.route.project(*point[0])[1],
    }
    if not place.runs_off:
        values.update(
            length_m=length, volume_m3=solid.volume, mass_kg=1000 * solid.contrast * solid.volume
        )
        values["volume_lo"], values["volume_hi"] = fit.volume_interval
    return values


def _outlines(
    frame: Frame, fit: BodyFit, labels: dict[str, Any], place: BodyPlace
) -> Iterator[Rows]:
    if frame.plane is None:
        return
    solid = fit.solid
    rings = [solid.outline_at(share) for share in _SHARES]
    widest = int(np.argmax([np.ptp(ring, axis=0).prod() for ring in rings]))
    if place.runs_off:
        rings = list(_over_data(rings, fit))
    for index, (share, ring) in enumerate(zip(_SHARES, rings)):
        depth = solid.top + share * (solid.base - solid.top)
        points = frame.plane.to_map(*np.vstack([ring, ring[:1]]).T)
        yield Rows(
            BODY_OUTLINES,
            {**labels, "depth_m": place.below_ground(depth), "widest": index == widest},
            np.column_stack([points, np.full(len(points), solid.form.summit - depth)]),
        )


def _over_data(rings: list[Array], fit: BodyFit) -> Iterator[Array]:
    """A long body's outlines, cut square where the data end. Nothing is known of the rest."""
    angle, places = np.radians(fit.solid.axes[2]), fit.cells.places
    turn = np.array([[np.sin(angle), np.cos(angle)], [-np.cos(angle), np.sin(angle)]])
    seen = places[outside_by(fit.solid.widest, *places.T) < fit.solid.flank] @ turn[:, 1]
    for ring in rings:
        turned = ring @ turn  # as across the strike, and along it
        inset = 1e-6 * np.ptp(turned[:, 1])  # since a tip has no chord
        low = max(turned[:, 1].min() + inset, seen.min(initial=np.inf))
        high = min(turned[:, 1].max() - inset, seen.max(initial=-np.inf))
        if low >= high:
            yield ring
            continue
        stations = np.unique(np.clip(turned[:, 1], low, high))
        left, right = np.transpose([_chord(turned, each) for each in stations])
        sides = np.append(right, left[::-1]), np.append(stations, stations[::-1])
        yield np.column_stack(sides) @ turn.T


def _neighbour(frame: Frame, solid: Solid) -> Rows:
    """Its outline where it is widest. In a section it has none."""
    top, base = solid.form.summit - solid.top, solid.form.summit - solid.base
    values = {"top_elev": top, "base_elev": base, "contrast": solid.contrast}
    crossed = frame.profile.distance[outside_by(solid.widest, frame.along, frame.across) < 0]
    if len(crossed):
        values.update(start_m=crossed[0], end_m=crossed[-1])
    ring = None
    if frame.plane:
        points = frame.plane.to_map(*np.vstack([solid.widest, solid.widest[:1]]).T)
        ring = np.column_stack([points, np.full(len(points), top)])
    return Rows(NEIGHBOURS, {**line_values(frame.profile), **values}, ring)


def _eroded(cut: Array, frame: Frame, summit: float) -> Array:
    """A section of distances and depths, without what would stand above the ground.

    If valleys part it, the largest piece is kept.
    """
    distance, ground = frame.profile.distance, summit - frame.samples.grounds
    x = np.union1d(cut[:, 0], distance[(distance > cut[:, 0].min()) & (distance < cut[:, 0].max())])
    (roof, floor), surface = _roof_and_floor(cut, x), np.interp(x, distance, ground)
    is_exposed, left = surface > roof + 1e-6, floor - np.maximum(roof, surface)
    if not is_exposed.any():
        return cut
    pieces = np.split(np.arange(len(x)), np.flatnonzero(np.diff(left >= 0)) + 1)
    piece = max(pieces, key=lambda each: left[each].sum())
    if len(piece) < 2 or left[piece].max() <= 0:  # all of it is in a hill beside the line
        return cut + np.array([0.0, (surface - roof).max()])
    is_corner = np.isin(x, cut[:, 0]) | np.isin(x, x[piece[[0, -1]]])
    on_roof = piece[(is_corner | binary_dilation(is_exposed))[piece]]
    on_floor = piece[(is_corner & (left > 0))[piece]][::-1]
    depths = np.append(np.maximum(roof, surface)[on_roof], floor[on_floor])
    return np.column_stack([x[np.append(on_roof, on_floor)], depths])


def _roof_and_floor(cut: Array, x: Array) -> tuple[Array, Array]:
    """The least and the greatest depth of a section at each of these distances within it."""
    start, step = cut.T[..., None], (np.roll(cut, -1, axis=0) - cut).T[..., None]
    share = (x - start[0]) / np.where(step[0] == 0, 1e-12, step[0])
    depths = np.where((share >= 0) & (share <= 1), start[1] + share * step[1], np.nan)
    return np.nanmin(depths, axis=0), np.nanmax(depths, axis=0)


def _section(solid: Solid, crest: Array) -> Array:
    """Rows of along and depth, around the cut through the crest that runs with the line.

    A plane would miss the top or the base of a body that tapers or leans. So every level is cut
    at the same place in its own outline, and seen along the body's strike.
    """
    shares = (1 - np.cos(np.linspace(0, np.pi, _LEVELS))) / 2
    widest = solid.widest
    spread = np.cov(widest.T)
    skew = spread[0, 1] / spread[1, 1]  # how far along the line the strike goes, for each across
    place = np.clip((crest[1] - widest[:, 1].min()) / np.ptp(widest[:, 1]), _MARGIN, 1 - _MARGIN)
    sides = []
    for outline in map(solid.outline_at, np.clip(shares, 0.003, 0.997)):
        across = outline[:, 1].min() + place * np.ptp(outline[:, 1])
        sides.append(_chord(outline, across) + skew * (crest[1] - across))
    left, right = np.transpose(sides)
    depths = solid.top + shares * (solid.base - solid.top)
    return np.column_stack([np.append(left, right[::-1]), np.append(depths, depths[::-1])])


def _chord(outline: Array, across: float) -> Array:
    """The least and the greatest `along` at which an outline is cut."""
    (x, y), (next_x, next_y) = (
        (each - [0, across]).T for each in (outline, np.roll(outline, -1, axis=0))
    )
    cut = (y > 0) != (next_y > 0)
    crossings = x[cut] + (next_x - x)[cut] * y[cut] / (y - next_y)[cut]
    return np.array([crossings.min(), crossings.max()])


def _reaches(frame: Frame, solid: Solid, section: Array, place: BodyPlace) -> tuple[float, float]:
    """To the left and to the right of the line, of a block that has the body's volume."""
    along, depth = section.T
    half = solid.volume / abs(along @ np.roll(depth, 1) - depth @ np.roll(along, 1))
    middle = (solid.widest[:, 1].min() + solid.widest[:, 1].max()) / 2
    offset = middle - np.interp(place.distance, frame.profile.distance, frame.across)
    return half - offset, half + offset
