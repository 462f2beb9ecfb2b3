"""A result row in words."""

from __future__ import annotations

from ..workflows.shared.verdict import metres, sentences
from .section import Record, is_thick_step


def headline(row: Record) -> str:
    """What was found, and its status, without the note."""
    if row["status"] == "failed":
        return f"{row['method']}: failed."
    if "top_m" in row:
        found = f"top at {_ranged(row, 'top')}, base at {_ranged(row, 'base')}"
    elif "shape" in row:
        found = f"{row['shape'].replace('-', ' ')}, {row['depth_to']} at {_ranged(row, 'depth')}"
    elif "left_m" in row:
        found = f"a drawn model, which fits to {row['rmse_mgal']:.2g} mGal RMS"
    elif "upper_m" in row:
        what = "basement" if is_thick_step(row) else "slab"
        found = (
            f"{row['fault_type'] or ''} fault, upthrown {what} at {_ranged(row, 'upper')}".strip()
        )
        if row["lower_m"] is not None:
            found += f", downthrown at {_ranged(row, 'lower')}"
        if row["dip_deg"] is not None:
            found += f", dip {row['dip_deg']:.0f}\N{DEGREE SIGN}"
    else:
        found = f"basement down to {_ranged(row, 'deepest')}" if "deepest_m" in row else "tops"
        found += f", tied to {row['well']}" if row.get("well") else ""
    return f"{row['method']}: {found}; {row['status']}."


def _ranged(row: Record, name: str) -> str:
    low, high = row.get(f"{name}_lo"), row.get(f"{name}_hi")
    interval = ""
    if low is not None and low != high:
        interval = f" (95%: {metres(low)} {'or more' if high is None else 'to ' + metres(high)})"
    return metres(row[f"{name}_m"]) + interval


def verdicts(rows: list[Record]) -> list[tuple[Record, str]]:
    """Each row with the sentences of its note that no earlier row has."""
    said: set[str] = set()
    result = []
    for row in rows:
        own = sentences(row["note"] or "")
        new = [each for each in own if each not in said]
        result.append((row, " ".join(["As above.", *new] if len(new) < len(own) else new)))
        said.update(own)
    return result
