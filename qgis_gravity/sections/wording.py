"""A result row in words."""

from __future__ import annotations

from ..workflows.shared.verdict import sentences
from .rounding import DEGREES, ranged
from .section import Record, is_thick_step

_BY_PAPER = {
    "regression": " by regression",
    "shape-factor": " by shape factor",
    "characteristic-points": " by characteristic points",
    "depth-dip": " by depth-dip curves",
    "zogm": " by the zero-offset method",
}


def subject(row: Record) -> str:
    """What a row is of. A paper's method is named, since a line may have a row for each."""
    if "top_m" in row:
        contrast = row["contrast"]
        what = "Body" if not contrast else "Dense body" if contrast > 0 else "Light body"
    elif "shape" in row:
        what = (row["shape"] or "source").replace("-", " ").capitalize()
    elif "left_m" in row:
        what = "Drawn model"
    elif "upper_m" in row:
        what = f"{row['fault_type'] or ''} fault".strip().capitalize()
    else:
        what = "Basement" if "deepest_m" in row else "Formation tops"
    return what + _BY_PAPER.get(row["method"], "")


def depths(row: Record) -> list[tuple[str, str]]:
    """What each of a row's main depths is to, and the name that its fields start with."""
    if "top_m" in row:
        named = [("top", "top"), ("base", "base")]
    elif "shape" in row:
        named = [(row["depth_to"], "depth")]
    elif "upper_m" in row:
        what = "basement" if is_thick_step(row) else "slab"
        named = [(f"upthrown {what}", "upper"), (f"downthrown {what}", "lower")]
    else:
        named = [("deepest point", "deepest")]
    return [(what, name) for what, name in named if row.get(f"{name}_m") is not None]


def finding(row: Record) -> str:
    """What was found, without its status or a full stop."""
    if row["status"] == "failed":
        return subject(row)
    parts = [subject(row), *(f"{what} at {ranged(row, name)}" for what, name in depths(row))]
    if row.get("dip_deg") is not None:
        parts.append(f"dip {ranged(row, 'dip', DEGREES)}")
    if "left_m" in row:
        parts.append(f"which fits to {row['rmse_mgal']:.2g} mGal RMS")
    if row.get("well"):
        parts.append(f"tied to {row['well']}")
    return ", ".join(parts)


def headline(row: Record) -> str:
    """What was found, and its status, without the note."""
    return f"{finding(row)}; {row['status']}."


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
