"""What a report says of a line: what was found, what was assumed, and from which data."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..arrays import rms
from ..layers.schema import FAILED, OK
from ..workflows.catalogue import FITS
from ..workflows.density.stored import CAVEAT
from ..workflows.shared.settings import CHOICE, FILES, NUMBER, SWITCH, Setting
from ..workflows.shared.verdict import metres, sentences
from .rounding import DEGREES, DENSITY, best, density, interval
from .section import Record, Section, is_thick_step
from .wording import depths, finding, subject

#: The headings of the table of results, and their widths in millimetres.
COLUMNS = {
    "Line": 20,
    "Result": 36,
    "Position": 19,
    "Measure": 38,
    "Best fit": 17,
    "95% interval": 32,
    "Verdict": 15,
    "Note": 70,
}

KEY = (
    "Depths are below the ground, and are rounded to what their intervals allow. OK: the interval "
    "can be trusted, even if it is wide. Doubtful: the model or the data fail, so that it cannot. "
    "Failed: there is no result. Gravity alone never gives a single answer, so plan on the "
    "interval, and not on the best fit."
)

#: Settings that are told in other words.
_TOLD = "method", "density_contrast", "model", "regional", "max_sources"


def verdict_of(row: Record) -> str:
    return "OK" if row["status"] == OK else str(row["status"]).capitalize()


def table_rows(section: Section, name: str, in_degrees: bool) -> Iterator[list[str]]:
    """In the order of `COLUMNS`. A cell has a line of text for each measure."""
    for row in section.results:
        measures = [(what, best(row, key), interval(row, key)) for what, key in depths(row)]
        if row.get("dip_deg") is not None:
            measures.append(("dip", best(row, "dip", DEGREES), interval(row, "dip", DEGREES)))
        what = subject(row)
        if _contrast(row):
            what += f"\n{density(_contrast(row))}"
        is_placed = section.is_placed and "x" in row and row["status"] != FAILED
        place = f"{row['x']:.{5 * in_degrees}f}\n{row['y']:.{5 * in_degrees}f}" if is_placed else ""
        cells = ["\n".join(each[column] or "-" for each in measures) for column in range(3)]
        cells = [each.replace(" ", "\N{NO-BREAK SPACE}") for each in cells]  # so they stay in line
        yield [name, what, place, *cells, verdict_of(row), "".join(_reasons(row)[:1])]


def _contrast(row: Record) -> float:
    """0 for a drawn model or a succession, which have several."""
    return 0.0 if "left_m" in row or "rank" in row else row.get("contrast") or 0.0


def _found(row: Record) -> str:
    if row["status"] == FAILED:
        return f"Failed: {subject(row)}, with no result."
    return f"{verdict_of(row)}: {finding(row)}."


def answer(section: Section) -> str:
    """The first result. Any others are in the `notes`."""
    return _found(section.results[0]) if section.results else "Gravity along the line."


def _reasons(row: Record) -> list[str]:
    """A note's advice is for whoever makes the fit, so the reasons are preferred."""
    return sentences((row.get("reasons") or row["note"] or "").replace(" g/cm3", DENSITY))


def _is_assumption(sentence: str) -> bool:
    return " assumed " in sentence


def notes(section: Section) -> str:
    """A paragraph for each result, without what has been said of an earlier one."""
    paragraphs, said = [], set[str]()
    for index, row in enumerate(section.results):
        new = [each for each in _reasons(row) if each not in said and not _is_assumption(each)]
        paragraphs.append(" ".join([_found(row), *new] if index else new))
        said.update(new)
    if section.cut:
        paragraphs.append(f"{CAVEAT} It shows where the mass is, and gives no depth.")
    return "\n".join(filter(None, paragraphs))


def assumptions(section: Section, parameters: Mapping[str, Any]) -> str:
    """`parameters` are those of the algorithm, with layers by name; empty if they are not known."""
    rows = [row for row in section.results if row["status"] != FAILED]
    if not rows:
        return ""
    said = [_model(rows[0]), *filter(_is_assumption, _reasons(rows[0]))]
    contrast = parameters.get("DENSITY_CONTRAST") or _contrast(rows[0])
    if contrast and len(said) == 1:
        said.append(f"The density contrast is {density(contrast, 3)}.")
    job = next((job for job in FITS if section.records.get(job.layers[0].name)), None)
    for setting in job.settings if job else ():
        value = parameters.get(setting.parameter)
        if setting.name == "regional":
            said.append(_regional(setting, value, setting.choices[0] if parameters else ""))
        elif not setting.methods or rows[0]["method"] in setting.methods:
            said.append(_given(setting, value))
    if parameters.get("DEM"):
        said.append(f"Ground: from the layer {parameters['DEM']}.")
    return " ".join(filter(None, said))


def _model(row: Record) -> str:
    if "top_m" in row:
        return "One body of uniform density, in a uniform host."
    if "shape" in row:
        return "An ideal shape of uniform density. A real body's top may lie at another depth."
    if "left_m" in row:
        return "Blocks of uniform density, drawn by hand. Other models may fit as well."
    if "upper_m" not in row:
        return "Layers of fill on a basement of uniform density."
    if is_thick_step(row):
        return "A straight, plane contact between fill and basement, with level ground each side."
    return "A thin, level slab that a straight, plane fault has offset."


def _regional(setting: Setting, value: Any, default: str) -> str:
    name = setting.choices[value] if isinstance(value, int) else default
    words = {"": "as drawn", "auto": "estimated from the data", "none": "taken as zero"}
    return f"The regional is {words.get(name, name)}."


def _given(setting: Setting, value: Any) -> str:
    """A setting that bears on the geology, if it was changed from its default."""
    if setting.name in _TOLD or value is None:
        return ""
    if setting.type == CHOICE and isinstance(value, int) and value and not setting.labels:
        return f"{setting.label}: {setting.choices[value].replace('-', ' ')}."
    if setting.type == SWITCH and value != setting.default:
        return f"{setting.label}: {'yes' if value else 'no'}."
    if setting.type == NUMBER and isinstance(value, (int, float)):
        return f"{setting.label}: {value:,g} {setting.unit}.".replace(" %", "%")
    return f"{setting.label}: from the layer {value}." if setting.type in FILES else ""


def data(section: Section) -> str:
    samples = section.records["samples"]
    distance, observed, fitted = (
        section.column("samples", name) for name in ("dist_m", "g_mgal", "fit_mgal")
    )
    grid = next((row["grid"] for row in samples if row.get("grid")), None)
    said = [f"Grid: {grid}."] if grid else []
    said.append(f"{np.isfinite(observed).sum():,} samples over {metres(np.ptp(distance))}.")
    left = (observed - fitted)[np.isfinite(observed - fitted)]
    if len(left):
        said.append(f"Along the line, the fit misses them by {rms(left):.2g} mGal RMS.")
    wells = list(dict.fromkeys(row["well"] for row in section.records["well_ties"]))
    if wells:
        said.append(f"Wells: {', '.join(wells) if len(wells) <= 6 else len(wells)}.")
    return " ".join(said)


def method(section: Section) -> str:
    said = section.methods() or "none"
    return f"{said[0].upper()}{said[1:]}."
