"""What a caller should know about a result: a guess that was made, or a model past its range."""

import inspect
import warnings
from collections.abc import Callable
from contextvars import ContextVar


class ResultWarning(UserWarning):
    """The result stands, but rests on a guess or on a model that is past its range.

    Examples
    --------
    >>> import warnings, ellipcav as ec
    >>> with warnings.catch_warnings(action="ignore", category=ec.ResultWarning):
    ...     round(ec.Cavity(0.01, 0.01, 0.03, wall="niobium").quality_factor("TE011"))
    7194
    """


# The command line listens here, because the filters of `warnings` are shared between threads.
listener: ContextVar[Callable[[str], None] | None] = ContextVar("notice_listener", default=None)


def warn(message: str) -> None:
    """Tell the listener or, if there is none, warn at the first line outside this package."""
    if tell := listener.get():
        tell(message)
        return
    level, frame = 1, inspect.currentframe()
    while (
        frame
        and frame.f_back
        and frame.f_globals.get("__name__", "").partition(".")[0]
        in (
            "ellipcav",
            "functools",
        )
    ):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, ResultWarning, stacklevel=level)
