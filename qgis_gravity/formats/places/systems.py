"""Columns that give each row its own CRS: a UTM zone, an EPSG code or a datum."""

from __future__ import annotations

import re
from typing import Any, Callable, NamedTuple, Union

import numpy as np

from ...arrays import Array
from ...sampling.ground import Projector
from ..tables.headings import among
from ..tables.table import Table
from .angles import LATITUDES, hemisphere_columns

#: The datums that headings and cells name, as in "Latitude_NAD27".
DATUMS = {
    "NAD27": 4267,
    "NAD83": 4269,
    "AGD66": 4202,
    "AGD84": 4203,
    "GDA94": 4283,
    "GDA2020": 7844,
    "ED50": 4230,
    "ETRS89": 4258,
    "OSGB36": 4277,
    "NZGD49": 4272,
    "NZGD2000": 4167,
    "SAD69": 4618,
    "WGS84": 4326,
}

_ZONES = 60
_ZONE_WIDTH = 6.0  # degrees
_FALSE_EASTING, _FALSE_NORTHING = 5e5, 1e7  # metres; the second in the south only
_BAND_S = 3.5e6, 4.45e6  # the northings, from 32 to 40 degrees north, at which S may be a band
_JUMP = 1e5  # metres: eastings fall by more than this where stations cross into the next zone
_NEIGHBOURS = 2  # zones either side of a CRS's own, within which a bare number is taken for one

_ZONE_HEADING = among(r"\w*zon[ae]s?|zn|huso|fuso|fuseau|gzd", "time|tz") + r"|utm|mga|amg"
_ZONE = re.compile(
    r"(?i)(?:wgs ?84\W*)?(?:utm|mga|amg)?[ _]?(?:zone)?[ _]?(-?\d\d?)(?:\.0+)? ?"
    r"([c-hj-np-x]|north|south)?"
)
_CODE_HEADING = among(
    r"epsg\w*|srid|wkid|crs|srs|datum|proj\w*|coord\w* sys\w*", r"vert\w*|project"
)
_LETTERS_HEADING = among(r"band|letter|hem\w*|ns|n s")

Warn = Callable[[str], None]


class Codes(NamedTuple):
    """Each row's EPSG code, or 0. `given` is the CRS that the user chose, or None."""

    label: str
    numbers: Array
    given: Any

    @property
    def own_crs(self) -> str | None:
        return f"EPSG:{_commonest(self.numbers)}"

    def of(self, rows: Array) -> Codes:
        return self._replace(numbers=self.numbers[rows])

    def place(self, points: Array, crs: Any, projector: Projector, warn: Warn) -> tuple[Array, Any]:
        """The points in one CRS, and that CRS."""
        codes, placed = np.unique(self.numbers), points.copy()
        for code in codes.tolist():
            own = self.numbers == code
            placed[own] = np.column_stack(projector.transform(f"EPSG:{code}", crs)(*points[own].T))
        if self.given is None or len(codes) > 1:
            return placed, crs
        chosen = np.column_stack(projector.transform(self.given, crs)(*points.T))
        if not np.allclose(chosen, placed, rtol=1e-7):
            warn(f"The CRS that was given is used, although {self.label} says EPSG:{codes[0]}.")
        return chosen, crs


class Zones(NamedTuple):
    """Each row's UTM zone, or 0; and its hemisphere: 1 for north, -1 for south, 0 if not told.

    Bare numbers under "zone" may only number a survey's areas, and `is_sure` is then false.
    """

    label: str
    numbers: Array
    hemispheres: Array
    is_sure: bool
    given: Any

    @property
    def own_crs(self) -> str | None:
        is_enough = self.hemispheres.any() or len(set(self.numbers.tolist()) - {0}) > 1
        return self._on_wgs84() if self.is_sure and is_enough else None

    def of(self, rows: Array) -> Zones:
        return self._replace(numbers=self.numbers[rows], hemispheres=self.hemispheres[rows])

    def place(self, points: Array, crs: Any, projector: Projector, warn: Warn) -> tuple[Array, Any]:
        """The points in one CRS, and that CRS. A UTM CRS that is at hand supplies the datum."""
        home = crs if self.given is None else self.given
        utm = _utm_zone(home, projector)
        apart = np.abs(self.numbers - utm[0]) if utm else np.array([_ZONES])
        is_near = (apart.min() if self.is_sure else apart.max()) <= _NEIGHBOURS
        is_chosen = self.given is not None and not projector.in_degrees(home)
        if not is_near and (is_chosen or not self.is_sure):
            warn(f"{self.label} does not fit the CRS in use, and was not read as UTM zones.")
            return points, home
        if not is_near:
            home = self._on_wgs84()
            utm = _utm_zone(home, projector)
        if isinstance(home, str) and home == self._on_wgs84():
            side = "" if self.hemispheres.all() else ", north of the equator"
            warn(
                f"The zones in {self.label} are taken as UTM on WGS 84{side}. If that is wrong, "
                "give the CRS of any one of them."
            )
        zone, hemisphere = utm or (0, 0)
        # Zones differ only by a turn about the Earth's axis, and hemispheres by a false northing.
        base = projector.geodetic(home)
        x, y = points.T
        y = y + np.where(self.hemispheres == -hemisphere, -hemisphere * _FALSE_NORTHING, 0.0)
        if base is not None and (self.numbers != zone).any():
            longitude, latitude = projector.transform(home, base.crs)(x, y)
            longitude = (longitude + _ZONE_WIDTH * (self.numbers - zone) + 180) % 360 - 180
            x, y = projector.transform(base.crs, home)(longitude, latitude)
        return np.column_stack([x, y]), home

    def _on_wgs84(self) -> str:
        return f"EPSG:{327 if self.hemispheres.sum() < 0 else 326}{_commonest(self.numbers):02}"


Systems = Union[Codes, Zones]


def read_systems(table: Table, points: Array, in_degrees: bool, given: Any) -> Systems | None:
    """What the table's columns say of the CRS of these points, if anything."""
    for column in table.headed(table.spare, _CODE_HEADING):
        cells = set(table.texts(column)) - {""}
        if column in table.numeric_columns and table.headed(
            [column], among(r"datum|proj\w*", "epsg")
        ):
            continue  # bare numbers there are years, or projects
        codes = {cell: _code(cell, in_degrees) for cell in cells}
        if codes and all(codes.values()):
            table.take("each row's CRS", column)
            numbers = np.array([codes.get(cell, 0) for cell in table.texts(column)])
            return Codes(table.label(column), _completed(numbers), given)
    x, y = points[np.isfinite(points).all(axis=1)].T
    if in_degrees or not ((x > 0) & (x < 2 * _FALSE_EASTING) & (y <= _FALSE_NORTHING)).all():
        return None
    columns = table.headed(table.spare, f"{_ZONE_HEADING}|{_CODE_HEADING}")
    return next(filter(None, (_zones(table, each, points, given) for each in columns)), None)


def _code(cell: str, in_degrees: bool) -> int:
    """0 if it names none. A datum is a whole CRS only for degrees."""
    found = re.fullmatch(r"(?i)(?:epsg\W*)?(\d{4,5})(\.0+)?", cell)
    if found:
        return int(found[1])
    return DATUMS.get(re.sub(r"[\W_]", "", cell).upper(), 0) if in_degrees else 0


def _zones(table: Table, column: int, points: Array, given: Any) -> Zones | None:
    cells = table.texts(column)
    found = {cell: _ZONE.fullmatch(cell) for cell in set(cells) - {""}}
    zones = {cell: (int(each[1]), (each[2] or "").upper()) for cell, each in found.items() if each}
    if not found or len(zones) < len(found):
        return None
    if not all(1 <= abs(number) <= _ZONES for number, _ in zones.values()):
        return None
    numbers = np.array([zones.get(cell, (0, ""))[0] for cell in cells])
    letters = [zones.get(cell, (0, ""))[1] for cell in cells]
    table.take("UTM zones", column)

    own = [*table.headed(table.spare, among("band|letter")), *hemisphere_columns(table, LATITUDES)]
    own = [each for each in own if each == column + 1 or table.headed([each], _LETTERS_HEADING)]
    if own and not any(letters):
        table.take("hemispheres", own[0])
        letters = [cell.upper() for cell in table.texts(own[0])]
    names = " ".join([table.headings[column], *zones]).lower()
    is_australian = bool(re.search("(?<![a-z])(mga|amg)(?!l)", " ".join(table.headings).lower()))
    is_hemisphere = bool(own and table.headed(own[:1], among(r"hem\w*|ns|n s")))
    hemispheres = _hemispheres(letters, points[:, 1], is_hemisphere)
    hemispheres[(numbers < 0) | is_australian] = -1
    numbers = _completed(np.abs(numbers))
    is_named = any(letters) or re.search("utm|mga|amg", names)
    is_sure = is_named or _jumps(numbers, points[:, 0])
    return Zones(table.label(column), numbers, _completed(hemispheres), bool(is_sure), given)


def _hemispheres(letters: list[str], northings: Array, are_hemispheres: bool) -> Array:
    """S means south, or else the band of latitude from 32 degrees north. The northing may tell."""
    signs = {letter: 1 if letter >= "N" else -1 for letter in set(letters) - {""}}
    are_bands = bool(signs.keys() - {"N", "S", "NORTH", "SOUTH"})
    signs.update({"SOUTH": -1, "S": 1 if are_bands else -1})
    hemispheres = np.array([signs.get(letter, 0) for letter in letters])
    is_s = np.array(letters) == "S"
    fits_band = not ((northings[is_s] < _BAND_S[0]) | (northings[is_s] > _BAND_S[1])).any()
    if fits_band and not (are_bands or are_hemispheres):
        hemispheres[is_s] = 0
    return hemispheres


def _jumps(zones: Array, eastings: Array) -> bool:
    """Whether the eastings start afresh in each next zone, as they do in one survey."""
    known = np.isfinite(eastings) & (zones > 0)
    groups = [eastings[known & (zones == zone)] for zone in np.unique(zones[known])]
    jumps = [west.max() - east.min() > _JUMP for west, east in zip(groups, groups[1:])]
    return bool(jumps) and all(jumps)


def _completed(numbers: Array) -> Array:
    """Where all that are given agree, the rows with 0 have that one too."""
    known = np.unique(numbers[numbers != 0])
    return np.full_like(numbers, known[0]) if len(known) == 1 else numbers


def _commonest(numbers: Array) -> int:
    return int(np.bincount(numbers[numbers > 0]).argmax())


def _utm_zone(crs: Any, projector: Projector) -> tuple[int, int] | None:
    """The zone and the hemisphere of a CRS, found from where its origin lies; None if not UTM."""
    base = None if projector.in_degrees(crs) else projector.geodetic(crs)
    if base is None:
        return None
    origins = np.full(2, _FALSE_EASTING), np.array([0.0, _FALSE_NORTHING])
    for hemisphere, *angles in zip((1, -1), *projector.transform(crs, base.crs)(*origins)):
        zone = (angles[0] + 180) / _ZONE_WIDTH + 0.5
        if np.allclose([zone, angles[1]], [np.round(zone), 0], rtol=0, atol=1e-6):
            return round(zone), hemisphere
    return None
