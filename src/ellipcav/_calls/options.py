"""The two options that every sweep takes."""

import numbers
import os
from typing import Literal, TypeAlias, get_args

Method: TypeAlias = Literal["auto", "direct", "interpolate"]
METHODS = get_args(Method)

_MOST_WORKERS = 1024


def check_options(method: object, workers: object) -> int:
    """Return the number of threads."""
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"method = {method!r} must be one of {', '.join(map(repr, METHODS))}")
    if type(workers) is bool or not isinstance(workers, int | numbers.Integral):
        raise TypeError(f"workers must be an integer, not {workers!r}")
    if workers == -1:
        affinity = getattr(os, "sched_getaffinity", None)
        return len(affinity(0)) if affinity else os.cpu_count() or 1
    if not 1 <= int(workers) <= _MOST_WORKERS:
        raise ValueError(
            f"workers = {workers} must be from 1 to {_MOST_WORKERS}, or -1 for all cores"
        )
    return int(workers)
