"""Warnings about settings that were given, and have no effect in a run.

They are not refused, since programs that pass them must keep working.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Callable

from .settings import Setting


def warn_of_idle(
    settings: Iterable[Setting],
    values: Mapping[str, Any],
    warn: Callable[[str], None],
    reasons: Mapping[str, str] | None = None,
) -> None:
    """Each `Setting` says what it depends on, and `values` has those things by name.

    `reasons` is for what only the data tell. It has, by name, why a setting is idle, or an empty
    text for one that is used after all.
    """
    reasons = reasons or {}
    for setting in settings:
        if is_given(values.get(setting.name), setting.initial):
            reason = reasons[setting.name] if setting.name in reasons else _reason(setting, values)
            if reason:
                warn(no_effect(setting.name, reason, setting.flag))


def no_effect(name: str, reason: str, flag: str = "") -> str:
    """It is named as Python and Processing spell it, and as the command does."""
    return f"The setting {name} ({flag or '--' + name.replace('_', '-')}) has no effect {reason}."


def is_given(value: Any, default: Any = None) -> bool:
    """A default cannot be told from nothing, since a dialog passes every parameter."""
    if isinstance(value, (str, list, tuple, dict)) and not value:
        return False
    return value is not None and not (isinstance(value, (str, int, float)) and value == default)


def _reason(setting: Setting, values: Mapping[str, Any]) -> str:
    if setting.methods and values["method"] not in setting.methods:
        return f"with the method {values['method']}, only with {' or '.join(setting.methods)}"
    if setting.needs and not any(is_given(values.get(name)) for name in setting.needs):
        return f"without {' or '.join(setting.needs)}"
    if is_given(values.get(setting.yields_to)):
        return f"with {setting.yields_to}"
    return ""
