"""What a reader took from a table, for the log."""

from __future__ import annotations

from .table import Table


def account(table: Table, found: str, *remarks: str) -> str:
    """One line, which starts with what was `found`, such as "31 stations"."""
    taken = [
        f"{what} from {' and '.join(map(table.label, columns))}" + (f", {detail}" if detail else "")
        for what, (columns, detail) in table.taken.items()
    ]
    return " ".join(filter(None, [f"{table.name}: {'; '.join([found, *taken])}.", *remarks]))
