"""A job's settings as flags."""

from __future__ import annotations

from argparse import ArgumentTypeError
from collections.abc import Iterable
from typing import Any

from ..workflows.shared import settings as types
from ..workflows.shared.settings import Setting

_FORMS: dict[str, dict[str, Any]] = {
    types.NUMBER: {"type": float, "metavar": "N"},
    types.COUNT: {"type": int, "metavar": "N"},
    types.TEXT: {"metavar": "NAME"},
    types.CRS: {"metavar": "CRS"},
    **{kind: {"metavar": "FILE"} for kind in types.FILES},
}


def add_flags(group: Any, settings: Iterable[Setting]) -> None:
    for setting in settings:
        text = f"{setting.help}, in {setting.unit}" if setting.unit else setting.help
        form: dict[str, Any]
        if setting.type == types.CHOICE:
            form = {"choices": setting.choices}
            text += f" (default: {(setting.labels or setting.choices)[0]})"
        elif setting.type == types.SWITCH:
            form = {"action": "store_false" if setting.default else "store_true"}
            text = f"turn off: {text}" if setting.default else text
        elif setting.type == types.COLUMNS:
            form = {"type": _pairs, "metavar": "ROLE=NAME,..."}
            text += f". Roles: {', '.join(setting.choices)}"
        else:
            form = {**_FORMS[setting.type], "required": setting.is_required}
        group.add_argument(
            setting.flag,
            dest=setting.name,
            default=setting.initial,
            help=text.replace("%", "%%"),
            **form,
        )


def _pairs(text: str) -> dict[str, str]:
    pairs = [part.partition("=") for part in text.split(",")]
    if not all(name for _, _, name in pairs):
        raise ArgumentTypeError(
            f"expected ROLE=NAME pairs, such as top=Depth,density=4; found {text!r}"
        )
    return {role.strip(): name for role, _, name in pairs}
