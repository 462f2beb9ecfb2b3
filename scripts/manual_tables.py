"""Rewrite the manual's tables of settings from the jobs' own declarations.

    manual_tables.py            rewrite them
    manual_tables.py --check    fail if one is out of date

A table stands between `<!-- settings: JOB -->` or `<!-- commands -->` and `<!-- end -->`.
"""

from __future__ import annotations

import re
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
_TABLE = re.compile(r"(?s)(<!-- (settings|commands)(?:: (\w+))? -->\n).*?(<!-- end -->)")


def _code(names: Any) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _setting_row(setting: Any) -> str:
    names, meaning = [setting.parameter], setting.help
    if setting.type == "columns":
        names, meaning = setting.labels, f"{meaning}: {', '.join(setting.choices)}"
    elif setting.choices:
        meaning += ": " + ", ".join(
            f"{place} `{name}`" for place, name in enumerate(setting.choices)
        )
    if setting.unit:
        meaning += f", in {setting.unit}"
    if setting.type == "count":
        meaning += ", from {:g} to {:g}".format(*setting.limits)
    if setting.default is not None:
        meaning += f"; {str(setting.default).lower()} by default"
    return f"| {_code(names)} | `{setting.flag}` | {meaning} |\n"


def _table(kind: str, name: str, jobs: Any) -> str:
    if kind == "commands":
        return "| Command | Its own flags |\n|---|---|\n" + "".join(
            f"| `{job.command}` | {_code(each.flag for each in job.settings)} |\n"
            for job in jobs.values()
            if job.name not in ("stations", "reduction")
        )
    job = jobs[name]
    flag = "-o" if "OUTPUT" in job.outputs else "--layers"
    outputs = f"| {_code(job.outputs)} | `{flag}` | {_code(layer.name for layer in job.layers)} |\n"
    head = "| Parameter | Flag | Meaning |\n|---|---|---|\n"
    return head + "".join(map(_setting_row, job.settings)) + (outputs if job.outputs else "")


def main(check: bool) -> None:
    sys.path.insert(0, str(ROOT))
    jobs = import_module("qgis_gravity.workflows.catalogue").JOBS
    for folder, name in (
        ("basins", "BASEMENT_JOB"),
        ("gridding", "GRIDDING_JOB"),
        ("reduction", "REDUCTION_JOB"),
        ("maps", "FILTER_JOB"),
        ("maps", "EDGE_JOB"),
        ("maps", "EULER_JOB"),
    ):
        job = getattr(import_module(f"qgis_gravity.workflows.{folder}.settings"), name)
        jobs = {**jobs, job.name: job}
    seen = set()
    for page in sorted(ROOT.glob("docs/*.md")):
        old = page.read_text(encoding="utf-8")
        new = _TABLE.sub(lambda found: found[1] + _table(found[2], found[3], jobs) + found[4], old)
        seen |= {found[3] for found in _TABLE.finditer(old)}
        if new != old and check:
            raise SystemExit(f"{page.name} is out of date: run scripts/manual_tables.py")
        if new != old:
            page.write_text(new, encoding="utf-8")
    if jobs.keys() - seen:
        raise SystemExit(f"The manual has no table for {', '.join(jobs.keys() - seen)}.")


if __name__ == "__main__":
    main("--check" in sys.argv)
