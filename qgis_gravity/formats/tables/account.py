"""What a reader took from a table and what it left, for the log.

A column that is ignored may change the meaning of the others, as a hemisphere or a hole's dip
does. No list of such columns is complete, so every reader names all that it left, and warns of
those that look as if they matter.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from .headings import UNCERTAINTY, among, is_unit
from .table import Table

_MOST_NAMED = 20  # columns, so that a survey's eighty do not fill the log

#: What a column may bear on: the words of a heading that suggest it, and a pattern for its cells.
_SIGNS = {
    "position": (
        r"\w*zon[ae]|hem\w*|ns|ew|n s|e w|quadrant|band|epsg\w*|srid|wkid|crs|srs|datum|proj|"
        r"projection|coord\w*|utm|mins?|minutes?|secs?|seconds?|lat(it\w*)?|long?(it\w*)?|x|y|"
        r"east(ing)?|north(ing)?|d[xy]|offset|shift|origin|az|azi\w*|azm|bearing",
        r"[ns]|[ew]|[ns][ew]|north|south|east|west|\d\d ?[c-x]|epsg\W*\d+|.*\d ?\N{DEGREE SIGN}.*|"
        r"(utm|wgs|nad|gda|agd|etrs|ed) ?\d.*",
    ),
    "depth": (
        r"depth\w*|tvd\w*|md|dip|inc|incl\w*|plunge|devia\w*|angle|elev\w*|height|alt|altitude|z|"
        r"rl|r?kb|collar|stick ?up|reached|qualifier",
        r"[<>\u2264\u2265]=?\s*[\d.,]*|[\d.,]+\+|not reached|tvd\w*|md|r?kb|[ab]?[gs]l|a?msl",
    ),
    "units": (r"units?|uom|scale|factor|multiplier|exponent", ""),
}
_HARMLESS = among(rf"{UNCERTAINTY}|time|date|hours?|corr\w*|water|strat\w*|rock|geol\w*")


def account(table: Table, found: str, *remarks: str, understood: Collection[int] = ()) -> str:
    """One line, which starts with what was `found`, such as "31 stations".

    Warnings go to the table's notes. None is given of the `understood` columns, which the reader
    passed over for a better one.
    """
    taken = [
        f"{what} from {_listed(table, columns)}" + (f", {detail}" if detail else "")
        for what, (columns, detail) in table.taken.items()
    ]
    left = [column for column in table.spare if table.headings[column] or any(table.texts(column))]
    for topic in _SIGNS:
        doubted = [each for each in left if each not in understood and _topic(table, each) == topic]
        if doubted:
            table.note(
                f"{table.name}: {_listed(table, doubted)} may bear on {topic}, but went unused. "
                "Check that the columns which were taken are right as they stand."
            )
    sentences = [f"{table.name}: {'; '.join([found, *taken])}.", *remarks]
    sentences.append(f"Left unused: {_listed(table, left)}." if left else "No column is unused.")
    return " ".join(filter(None, sentences))


def _listed(table: Table, columns: Collection[int]) -> str:
    labels = list(map(table.label, columns))
    if len(labels) > _MOST_NAMED:
        labels[_MOST_NAMED:] = [f"{len(labels) - _MOST_NAMED} more"]
    return " and ".join(filter(None, [", ".join(labels[:-1]), labels[-1]]))


def _topic(table: Table, column: int) -> str:
    """What the column's cells or its heading suggest that it bears on; empty if nothing."""
    cells, words = table.sampled_cells[column], table.heading(column).all_words
    if not cells:
        return ""
    if column not in table.numeric_columns and all(map(is_unit, cells)):
        return "units"
    for topic, (heading, cell) in _SIGNS.items():
        is_headed = re.fullmatch(among(heading), words) and not re.fullmatch(_HARMLESS, words)
        if is_headed or all(re.fullmatch(cell, each.lower()) for each in cells):
            return topic
    return ""
