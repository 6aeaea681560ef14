"""Long loops report their progress here. Nothing listens unless the command line asks to."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from typing import TypeAlias

# Entering gives a function to call with each amount of work done.
Tracker: TypeAlias = AbstractContextManager[Callable[[int], object]]

listener: ContextVar[Callable[[str, int], Tracker] | None] = ContextVar("listener", default=None)


def track(what: str, total: float) -> Tracker:
    """`total` may be an estimate."""
    show = listener.get()
    return show(what, round(total)) if show else nullcontext(lambda _: None)


def is_watched() -> bool:
    return listener.get() is not None
