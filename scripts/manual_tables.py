"""Rewrite the manual's reference lists from the code's own declarations.

    manual_tables.py            rewrite them
    manual_tables.py --check    fail if one is out of date

A list stands between `<!--NAME-->` and `<!--end-->`, where NAME is jobs, shared, wells or layers.
"""

from __future__ import annotations

import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
_LIST = re.compile(r"(?s)(<!--(jobs|shared|wells|layers)-->\n).*?(<!--end-->)")

#: The algorithm and the page of each job, in the order of the manual.
_JOBS = {
    "reduction": ("reducestations", "reduction"),
    "stations": ("gridstations", "stations"),
    "filter": ("filtergrid", "filters"),
    "edges": ("traceedges", "filters"),
    "euler": ("eulerdepths", "filters"),
    "density": ("invertdensity", "density"),
    "find": ("findbodies", "density"),
    "samples": ("sampleprofiles", "inputs"),
    "bodies": ("fitbodies", "bodies"),
    "sources": ("estimatesources", "sources"),
    "faults": ("fitfaults", "faults"),
    "tops": ("traceformations", "tops"),
    "basement": ("mapbasement", "tops"),
    "model": ("modelsections", "models"),
}

#: One meaning for each setting that the jobs describe in their own words.
_MEANINGS = {
    "DENSITY_CONTRAST": "Of the body, the slab or the fill, against its host",
    "WELLS": "Wells, with their formation tops",
    "OUTCROP": "Polygons in which the body or the basement is at the surface",
    "CELL_SIZE": "Size of the result's cells",
    "HEIGHT_FIELD": "The column of heights; for gridding, none ignores them",
}

#: Fields that the page describes by hand, for all layers.
_COMMON = "line_id", "part", "method", "status", "note", "reasons"


def _declared(pattern: str, kind: str) -> list[Any]:
    """Every value of this class in these modules of the library, once."""
    files = sorted((ROOT / "qgis_gravity").glob(pattern))
    modules = (
        import_module(".".join(file.relative_to(ROOT).with_suffix("").parts)) for file in files
    )
    values = (each for module in modules for each in vars(module).values())
    return list({id(each): each for each in values if type(each).__name__ == kind}.values())


def _code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _item(setting: Any, meaning: str = "") -> str:
    is_columns = setting.type == "columns"
    names = _code(setting.labels if is_columns else [setting.parameter])
    if is_columns or setting.own_flag:
        names += f" (`{setting.flag}`)"
    meaning = meaning or setting.help
    if setting.unit:
        meaning += f" ({setting.unit})"
    if setting.choices:
        meaning += f": {_code(setting.choices)}"
    if setting.type == "count":
        meaning += ", up to {1:g}".format(*setting.limits)
    if setting.default is True:
        meaning += "; on by default"
    elif setting.default:
        meaning += f"; default {setting.default:g}"
    return f"- {names}: {meaning}\n"


def _job(job: Any, shared: Iterable[str], apart: Iterable[str]) -> str:
    algorithm, page = _JOBS[job.name]
    settings = [each for each in job.settings if each.name not in apart]
    said = f"**[gravity:{algorithm}]({page}.md)**, `{job.command}`."
    taken = [each.parameter for each in settings if each.parameter in shared]
    said += f" Takes {_code(taken)}." if taken else ""
    outputs = (layer.name if name == "OUTPUT" else name for name, layer in job.outputs.items())
    said += f" Gives {_code(outputs)}." if job.outputs else ""
    own = "".join(_item(each) for each in settings if each.parameter not in shared)
    return f"{said}\n\n{own}\n" if own else f"{said}\n\n"


def _layers() -> Iterator[str]:
    """A field's alias is given where it first appears, if it says more than the name does."""
    smallest_first = sorted(_declared("layers/*.py", "Layer"), key=lambda each: len(each.fields))
    layers = {each.title: each for each in smallest_first}  # a fit's samples replace the plain ones
    said = set()
    for layer in sorted(layers.values(), key=lambda each: each.name):
        fields = []
        for name, _, alias in (each for each in layer.fields if each.name not in _COMMON):
            words = re.sub(
                r"^(?!Bouguer|RMS)\w", lambda first: first[0].lower(), alias.split(" (")[0]
            )
            is_plain = words == name.split("_")[0] or name.endswith(("_lo", "_hi"))
            fields.append(
                f"`{name}`" if is_plain or (name, words) in said else f"`{name}` ({words})"
            )
            said.add((name, words))
        title = f" ({layer.title})" if layer.name == "lines" else ""
        yield f"- **{layer.name}**{title}, {layer.geometry}: {', '.join(fields)}\n"


def _lists() -> dict[str, str]:
    found = {job.name: job for job in _declared("workflows/*/settings.py", "JobType")}
    if found.keys() != _JOBS.keys():
        raise SystemExit(f"_JOBS and the library differ in {found.keys() ^ _JOBS.keys()}.")
    jobs = [found[name] for name in _JOBS]
    reading = import_module("qgis_gravity.workflows.tops.settings").WELLS_READING
    apart = [each.name for each in reading]
    settings = [each for job in jobs for each in job.settings if each.name not in apart]
    uses = Counter((each.parameter, _MEANINGS.get(each.parameter, each.help)) for each in settings)
    names = Counter(name for name, _ in uses)
    shared = {
        name: meaning for (name, meaning), count in uses.items() if count > 1 and names[name] == 1
    }
    first = {each.parameter: each for each in reversed(settings)}
    return {
        "jobs": "".join(_job(job, shared, apart) for job in jobs),
        "shared": "".join(_item(first[name], shared[name]) for name in sorted(shared)),
        "wells": "".join(map(_item, reading)),
        "layers": "".join(_layers()),
    }


def main(check: bool) -> None:
    sys.path.insert(0, str(ROOT))
    lists, seen = _lists(), set()
    for page in sorted(ROOT.glob("docs/*.md")):
        old = page.read_text(encoding="utf-8")
        new = _LIST.sub(lambda found: found[1] + lists[found[2]] + found[3], old)
        seen |= {found[2] for found in _LIST.finditer(old)}
        if new != old and check:
            raise SystemExit(f"{page.name} is out of date: run scripts/manual_tables.py")
        if new != old:
            page.write_text(new, encoding="utf-8")
    if lists.keys() - seen:
        raise SystemExit(f"The manual has no list of {', '.join(lists.keys() - seen)}.")


if __name__ == "__main__":
    main("--check" in sys.argv)
