"""What a table may give for each station beside its gravity: an error and a height."""

from __future__ import annotations

import re

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...units import GravityUnit, parse_gravity_unit
from .column_units import length_unit, metres_in
from .gravity_column import is_reduced_here
from .headings import ELEVATION, UNCERTAINTY, among, matching
from .table import Table

LEAST_BLANK_LENGTH = 900.0  # see `mask_blanks`: 999 m is a usual height or depth

#: What else a survey gives errors for.
_NOT_OF_GRAVITY = (
    r"elev\w*|height|hgt|ht|alt\w*|[xyzhen]|east\w*|north\w*|lat\w*|lon\w*|pos\w*|loc\w*|dist\w*|"
    r"hori?z?\w*|vert\w*|gps|gnss|terrain|tc|corr\w*|tilt|mag\w*|dens\w*|code|flag|method|units?|"
    r"rel\w*|percent|pct"
)
_NOT_THE_GROUNDS = among(
    rf"{UNCERTAINTY}|inst\w*|sensor|tripod|antenna|geoid|tide|code|type|method|datum|units?"
)


def read_errors(
    table: Table, gravity: int, unit: GravityUnit, ratios: Array | float, rows: Array
) -> Array | None:
    """The standard errors of these rows' gravity, in mGal; None if the table has none to trust.

    `gravity` is the column of the anomaly, and `unit` what it was taken to be in, after `ratios`.
    """
    columns = [
        column
        for column in table.headed(table.spare_numbers, among(UNCERTAINTY, _NOT_OF_GRAVITY))
        if "%" not in table.headings[column]
        and (not table.unit(column) or parse_gravity_unit(table.unit(column)))
    ]
    subject = set(table.heading(gravity).words.split())
    own = [each for each in columns if subject <= set(table.heading(each).all_words.split())]
    column = _only(table, own or columns, "errors")
    if column is None:
        return None
    try:
        errors = table.measurements(column)
        if (errors[rows] < 0).any():
            raise InputError(f"{table.name}, {table.label(column)}, has negative values.")
    except InputError as error:
        table.notes.append(f"{error} The column was not used as the stations' errors.")
        return None
    errors[errors == 0] = np.nan  # no reading is exact, so 0 stands for an error that is not known
    stated = parse_gravity_unit(table.unit(column))
    if stated and stated != parse_gravity_unit(table.unit(gravity)):
        unit, ratios = stated, 1.0
    return _completed(table, column, (errors * ratios)[rows] * unit.in_mgal, "errors", unit.label)


def read_heights(table: Table, chosen: str, rows: Array, units: str | None = None) -> Array | None:
    """These rows' heights in metres, or None. `chosen` names their column, or is "none".

    A reduction cannot do with a guess. It gives the `units`, and gets NaN for a missing height.
    """
    if chosen.casefold() == "none":
        return None
    if chosen:
        return _heights_in(table, table.chosen(chosen), rows, units)
    if is_reduced_here(table):
        return _heights_in(table, table.headings.index("height_m"), rows, units)
    spare = [
        column
        for column in table.spare_numbers
        if not re.fullmatch(_NOT_THE_GROUNDS, table.heading(column).all_words)
    ]
    found = matching(ELEVATION, [table.headings[column] for column in spare])
    column = _only(table, [spare[index] for index in found], "heights")
    try:
        return None if column is None else _heights_in(table, column, rows, units)
    except InputError as error:
        if units:
            raise
        table.notes.append(f"{error} The column was not used as the stations' heights.")
        return None


def _heights_in(table: Table, column: int, rows: Array, units: str | None) -> Array | None:
    topic = r"elev|height"
    metres = metres_in(table, column, units or "auto", topic, "Heights")[0]
    heights = (table.measurements(column, LEAST_BLANK_LENGTH) * metres)[rows]
    unit = "each row's unit" if np.ndim(metres) else length_unit(table, column, topic).unit or "m"
    if units:
        table.take("heights", column, detail=f"in {unit if units == 'auto' else units}")
        return heights
    return _completed(table, column, heights, "heights", unit)


def _only(table: Table, columns: list[int], what: str) -> int | None:
    if len(columns) > 1:
        table.notes.append(
            f"Several columns could be the stations' {what}, so none was used: "
            f"{', '.join(map(table.label, columns))}."
        )
    return columns[0] if len(columns) == 1 else None


def _completed(table: Table, column: int, values: Array, what: str, unit: str) -> Array | None:
    """A station without a value is given the others' median."""
    missing = np.isnan(values)
    if missing.all():
        return None
    if missing.any():
        table.notes.append(
            f"{missing.sum():,} station(s) of {table.name} have no value in "
            f"{table.label(column)}, and were given the median of the other {what}."
        )
    table.take(what, column, detail=f"in {unit}")
    return np.where(missing, np.nanmedian(values), values)
