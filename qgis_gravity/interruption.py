"""Lets a thread follow a fit, and abandon one that is no longer wanted.

Long loops call `checkpoint`, or `report` if they know how much is done.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any, Callable, TypeVar

_Item = TypeVar("_Item")
_BATCH = 500  # quick steps between reports, so that a short loop makes none

_is_wanted: ContextVar[Callable[[], bool]] = ContextVar("is_wanted", default=lambda: True)
_listener: ContextVar[Callable[[float], None]] = ContextVar("listener", default=lambda _: None)


class Interrupted(Exception):
    """Not a `GravityError`, so that no job turns it into a failed row."""


def only_while(is_wanted: Callable[[], bool]) -> AbstractContextManager[None]:
    return _holding(_is_wanted, is_wanted)


def reporting_to(listener: Callable[[float], None]) -> AbstractContextManager[None]:
    return _holding(_listener, listener)


def stage(start: float, end: float) -> AbstractContextManager[None]:
    """Within this, reports from 0 to 1 are passed on as from `start` to `end`."""
    outer = _listener.get()
    return reporting_to(lambda done: outer(start + done * (end - start)))


def checkpoint() -> None:
    if not _is_wanted.get()():
        raise Interrupted


def report(done: float) -> None:
    checkpoint()
    _listener.get()(done)


def counted(items: Sequence[_Item], start: float, end: float) -> Iterator[_Item]:
    """The items of a loop of quick steps, which takes the work from `start` to `end`."""
    for done, item in enumerate(items, 1):
        checkpoint()
        yield item
        if done % _BATCH == 0:
            report(start + (end - start) * done / len(items))


@contextmanager
def _holding(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
