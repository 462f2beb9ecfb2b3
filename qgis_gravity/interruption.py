"""Lets a thread abandon a fit that is no longer wanted. Long loops call `checkpoint`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Callable

_is_wanted: ContextVar[Callable[[], bool]] = ContextVar("is_wanted", default=lambda: True)


class Interrupted(Exception):
    """Not a `GravityError`, so that no job turns it into a failed row."""


@contextmanager
def only_while(is_wanted: Callable[[], bool]) -> Iterator[None]:
    token = _is_wanted.set(is_wanted)
    try:
        yield
    finally:
        _is_wanted.reset(token)


def checkpoint() -> None:
    if not _is_wanted.get()():
        raise Interrupted
