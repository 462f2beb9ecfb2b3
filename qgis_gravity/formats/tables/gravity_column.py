"""Which column of a table holds the anomaly. A survey's table has a dozen that look like it."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...sampling.absolute import REDUCE_IT, is_absolute
from ...units import GRAVITATIONAL_CONSTANT, parse_gravity_unit, parse_length_unit
from ..statements import stated_gravity_unit
from .column_units import Stated, unit_in_cells
from .headings import ELEVATION, among, matching
from .numbers import readings
from .table import Table

_BOUGUER = r"boug\w*|bug|bg|[cs]?ba|c?s?cba|c?gba|scb|abouguer|\u0431\u0443\u0433\u0435"
_ANOMALY = r"anom\w*|resid\w*"
_STEPS = r"corrections?|corrs?|corrn|cor|korr\w*|reduction|slab|plate|effect|term|cap|curv\w*"
_OTHER = (
    r"err\w*|std\w*|sd|sigma|unc\w*|acc\w*|density|rho|reg|regional|trend|fit\w*|calc\w*|"
    r"model\w*|pred\w*|comp(uted)?|normal|theor\w*|drift|tide|grad\w*|[12]? ?vd|deriv\w*|flag|"
    r"mag\w*|tmi|units?|method|datum|meter|date|time|id|no|number|station"
)

#: What a heading may mean, from the most fit for interpretation to the least.
COMPLETE, BOUGUER, SIMPLE, ANOMALY, GRAVITY, FREE_AIR, OBSERVED, NOTHING = range(8)
_MEANINGS = (  # the first that matches counts
    (NOTHING, among(_OTHER, _ANOMALY)),
    (NOTHING, among(r"err\w*|std\w*|sd|sigma|unc\w*|reg|regional|fit\w*|calc\w*|pred\w*|mag\w*")),
    (COMPLETE, r"ba (with )?tc( ba tc)?"),
    (NOTHING, among(rf"{_STEPS}|[tb]c|fac|[ci]tc|ttc", rf"{_ANOMALY}|with|incl\w*|after")),
    (FREE_AIR, among(r"free ?air|faa?|fag|freiluft\w*|faye|air libre|disturbance", _BOUGUER)),
    (COMPLETE, among(r"c?s?cba|cgba|cb")),
    (
        COMPLETE,
        r"(?=.*\b(compl\w*|terrain|final|refined|topo\w*)\b)"
        + among(_BOUGUER, "no|without|before"),
    ),
    (SIMPLE, among("sba") + r"|(?=.*\b(simple|incomplete|without|before)\b)" + among(_BOUGUER)),
    (ANOMALY, among(r"resid\w*|iso\w*")),
    (BOUGUER, among(_BOUGUER)),
    (ANOMALY, among(_ANOMALY)),
    (NOTHING, among(r"terrain|latitude")),
    (OBSERVED, among(r"obs\w*|og|gobs|abs\w*|raw|reading|measured|rel|relative")),
    (GRAVITY, among(r"d?g|g[zb]|grav\w*|schwere|value")),
)
_WARNINGS = {
    FREE_AIR: "is a free-air anomaly, which follows the relief. On land, use a Bouguer one.",
    OBSERVED: "may not have been reduced to an anomaly. If it has not, the depths will be wrong.",
}
_MODELLED = r"fit\w*|calc\w*|model\w*|pred\w*|comp(uted)?"
_DIGITS_IN_GRAVITY_UNITS = 7  # the Earth's gravity is 9,800,000 um/s2
_SAMPLE = 2000


def find_gravity(table: Table, chosen: str, taken: Iterable[int | None]) -> int:
    """The chosen column, or else the best that is not `taken`. Raises if there is real doubt."""
    if chosen:
        return table.chosen(chosen)
    if is_reduced_here(table):
        return table.headings.index("bouguer")
    spare = [column for column in table.numeric_columns if column not in set(taken)]
    meanings = {column: meaning_of(table, column) for column in spare}
    unknown = [column for column in spare if meanings[column] is None]
    known = {column: kind for column, kind in meanings.items() if kind not in (None, NOTHING)}
    absolute = [column for column in known if is_absolute(sample_of(table, column))]
    known = {
        column: kind
        for column, kind in known.items()
        if column not in absolute and not _is_slab(table, column)
    }
    # A survey fills a column that it did not compute with one dummy, which it may not declare.
    varying = {each: kind for each, kind in known.items() if len(table.sampled_cells[each]) > 1}
    known = varying or known
    if not known:
        if len(unknown) == 1 and not absolute:
            return unknown[0]
        if absolute and not unknown:
            return absolute[0]  # it can be sampled, and a fit refuses it
        if absolute:
            raise InputError(
                f"{table.name}, {table.label(absolute[0])}, is absolute gravity. {REDUCE_IT} "
                f"{table.unclear('an anomaly', candidates=unknown)}"
            )
        if not unknown and spare:
            raise InputError(
                f"No column of {table.name} is headed as a gravity anomaly. If one is, choose it "
                f"by name or position: {'; '.join(map(table.label, spare[:30]))}."
            )
        raise table.unclear("gravity")

    best = min(known.values())
    rivals = [column for column, kind in known.items() if kind == best]
    if best >= GRAVITY:  # a vague heading is no better than one that is not understood
        rivals = [column for column, kind in known.items() if kind < OBSERVED or kind == best]
        rivals += unknown if best > GRAVITY else []
        rivals += [column for column in spare if _may_be_corrected(table, column)]
    rivals = _in_one_unit(table, rivals)
    if len(rivals) > 1:
        raise table.unclear("gravity", candidates=sorted(rivals))
    is_beside_a_model = table.headed(spare, among(_MODELLED))  # "observed" then means the anomaly
    if best == FREE_AIR or (
        best == OBSERVED and (matching(ELEVATION, table.headings) or not is_beside_a_model)
    ):
        table.notes.append(f"{table.name}, {table.label(rivals[0])}, {_WARNINGS[best]}")
    if not gravity_unit(table, rivals[0]).unit:
        _check_unit_of_absolute(table, absolute)
    return rivals[0]


def is_reduced_here(table: Table) -> bool:
    """Reduce stations keeps a table's own heights and anomalies, but those that it adds prevail."""
    return {"height_m", "cap_cor", "simple_ba", "bouguer"} <= set(table.headings)


def is_unreduced(table: Table) -> bool:
    """Whether it has observed gravity or a free-air anomaly, and no better one."""
    meanings = {each: meaning_of(table, each) for each in table.numeric_columns}
    has_gravity = any(
        kind == FREE_AIR or (kind in (OBSERVED, GRAVITY) and is_absolute(sample_of(table, each)))
        for each, kind in meanings.items()
    )
    return has_gravity and not {COMPLETE, BOUGUER, SIMPLE, ANOMALY} & set(meanings.values())


def _in_one_unit(table: Table, columns: list[int]) -> list[int]:
    """Of columns whose headings differ only in their units, the first."""
    kinds = {(table.heading(each).all_words, table.unit(each)) for each in columns}
    if len(kinds) < len(columns) or not all(parse_gravity_unit(unit) for _, unit in kinds):
        return columns
    return sorted({table.heading(each).all_words: each for each in reversed(columns)}.values())


def _check_unit_of_absolute(table: Table, absolute: list[int]) -> None:
    """The size of absolute gravity gives its unit away, and the anomaly's is likely the same."""
    sizes = {round(np.log10(np.nanmedian(sample_of(table, column)))) for column in absolute}
    if sizes == {_DIGITS_IN_GRAVITY_UNITS}:
        table.note(
            f"{table.name} states no unit for its anomaly, but {table.label(absolute[0])} is in "
            "um/s2 (gravity units). If the anomaly is too, and the units are not set, set them."
        )


def may_be_a_place(table: Table, column: int) -> bool:
    """False for a column that is headed as gravity or as a height."""
    heading = table.heading(column)
    is_height = matching(ELEVATION, [table.headings[column]])
    is_gravity = meaning_of(table, column) not in (None, NOTHING) or parse_gravity_unit(
        heading.unit
    )
    return not (is_height or is_gravity)


def describe_gravity(table: Table, column: int) -> str:
    """Which anomaly it is, if the heading tells."""
    names = {COMPLETE: "the complete Bouguer anomaly", SIMPLE: "the simple Bouguer anomaly"}
    meaning = meaning_of(table, column)
    return "" if meaning is None else names.get(meaning, "")


def gravity_unit(table: Table, column: int) -> Stated:
    """As the heading states it, else a column of units, else the preamble."""
    heading = table.heading(column)
    if parse_gravity_unit(heading.unit):
        return Stated(heading.unit)
    in_cells = unit_in_cells(table, rf"g|grav\w*|value|{_BOUGUER}|{_ANOMALY}", _mgal_in)
    return in_cells or Stated(stated_gravity_unit(table.preamble, heading.words) or heading.unit)


def _mgal_in(text: str) -> float | None:
    unit = parse_gravity_unit(text)
    return None if unit is None else unit.in_mgal


def meaning_of(table: Table, column: int) -> int | None:
    """None for a heading that is not understood."""
    heading = table.heading(column)
    found = next((kind for kind, form in _MEANINGS if re.fullmatch(form, heading.all_words)), None)
    if found is not None:
        return found
    if parse_gravity_unit(heading.unit):
        return GRAVITY
    is_height = matching(ELEVATION, [table.headings[column]]) and heading.words != "z"
    return NOTHING if is_height or parse_length_unit(heading.unit) or heading.in_degrees else None


def _may_be_corrected(table: Table, column: int) -> bool:
    """ "Bouguer corr" may be the correction, or the anomaly after it."""
    words = table.heading(column).all_words
    is_vague = all(re.fullmatch(among(each), words) for each in (_BOUGUER, "corr?"))
    return is_vague and not _is_slab(table, column)


def sample_of(table: Table, column: int) -> Array:
    """The first rows' numbers, without stopping at a cell that is wrong."""
    cells = (readings(row[column]) for row in table.rows[:_SAMPLE])
    return np.array([next(iter(values.values()), np.nan) for values in cells])


def _is_slab(table: Table, column: int) -> bool:
    """Whether it is 2 pi G x a rock's density x the elevation: a correction, however headed."""
    for heights in matching(ELEVATION, table.headings):
        elevation, values = sample_of(table, heights), sample_of(table, column)
        both = np.isfinite(elevation + values) & (np.abs(elevation) > 1)
        if heights != column and both.sum() > 4 and np.ptp(elevation[both]) > 1:
            density = np.abs(values[both] / elevation[both]) / (2 * np.pi * GRAVITATIONAL_CONSTANT)
            follows = np.ptp(density * elevation[both] / density.mean() - elevation[both])
            if 0.5 < density.mean() < 3.1 and follows < 0.02 * np.ptp(elevation[both]):
                return True
    return False
