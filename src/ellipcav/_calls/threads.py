"""Feed broadcast arrays to a kernel in chunks of bounded size, on one thread or several."""

import numbers
import os
import threading
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._input.arrays import Array

Poll: TypeAlias = Callable[[], None]
# Inputs, each of the chunk's length or of length 1; outputs to fill; a function to call now and
# then, which raises if the work should stop.
Work: TypeAlias = Callable[[list[Array], list[Array], Poll], None]

_LARGEST_CHUNK = 1 << 16


class _Abandoned(Exception):
    """Stops a thread once another has failed or the user has pressed Ctrl-C."""


def never_stop() -> None:
    """The poll of a call on the caller's own thread, where the kernels see Ctrl-C themselves."""


def thread_count(workers: object) -> int:
    if type(workers) is int and workers == 1:
        return 1
    if isinstance(workers, bool) or not isinstance(workers, numbers.Integral):
        raise TypeError(f"workers must be an integer, not {workers!r}")
    if workers == -1:
        affinity = getattr(os, "sched_getaffinity", None)
        return len(affinity(0)) if affinity else os.cpu_count() or 1
    if not 1 <= int(workers) <= 1024:
        raise ValueError(f"workers = {workers} must be from 1 to 1024, or -1 for all cores")
    return int(workers)


def _flat(array: NDArray[Any]) -> Any:
    """Something to slice in C order. Only a contiguous or a 1-D array has a fast view."""
    return array.reshape(-1) if array.flags.c_contiguous or array.ndim == 1 else array.flat


def _reader(values: Any, shape: tuple[int, ...]) -> Callable[[slice], Array]:
    array = np.asarray(values)
    if array.size == 1:
        constant = array.astype(float).reshape(1)
        return lambda _: constant
    whole = array if array.shape == shape else np.broadcast_to(array, shape)
    if whole.dtype == float and whole.flags.c_contiguous and whole.flags.aligned:
        return whole.reshape(-1).__getitem__
    return lambda span: _flat(whole)[span].astype(float, order="C")


def run_chunks(
    work: Work,
    inputs: Sequence[Any],
    outputs: Sequence[Array],
    threads: int = 1,
    chunk: int | None = None,
) -> None:
    """Fill `outputs`, which have the broadcast shape.

    The chunks depend on the size alone, so that the results cannot depend on `threads`.
    """
    shape, size = outputs[0].shape, outputs[0].size
    if chunk is None:
        chunk = min(_LARGEST_CHUNK, 1024 * (1 + size // 32768))
    readers = [_reader(values, shape) for values in inputs]
    in_place = outputs[0].flags.c_contiguous

    def run(start: int, poll: Poll) -> None:
        span = slice(start, min(start + chunk, size))
        targets = [
            output.reshape(-1)[span] if in_place else np.empty(span.stop - start)
            for output in outputs
        ]
        work([read(span) for read in readers], targets, poll)
        if not in_place:
            for output, target in zip(outputs, targets, strict=True):
                _flat(output)[span] = target

    starts = range(0, size, chunk)
    if threads == 1 or len(starts) < 2:
        for start in starts:
            run(start, never_stop)
    else:
        _run_threads(run, starts, min(threads, len(starts)))


def _run_threads(run: Callable[[int, Poll], None], starts: range, threads: int) -> None:
    """The threads live for one call, so none is missing from the child of a fork."""
    pending = iter(starts)
    lock = threading.Lock()
    errors: list[BaseException] = []

    def poll() -> None:
        if errors:
            raise _Abandoned

    def drain() -> None:
        try:
            while not errors:
                with lock:
                    start = next(pending, None)
                if start is None:
                    return
                run(start, poll)
        except BaseException as error:
            errors.append(error)

    helpers = []
    try:
        for _ in range(threads - 1):
            helper = threading.Thread(target=drain)
            helper.start()
            helpers.append(helper)
        drain()
        for helper in helpers:
            helper.join()
    except BaseException as error:
        errors.append(error)
        for helper in helpers:
            helper.join()
    if errors:
        raise errors[0]
