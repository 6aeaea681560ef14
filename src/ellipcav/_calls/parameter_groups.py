"""Sort a chunk's points into groups that share their parameters, so each set is solved once."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._input.arrays import Array
from .threads import Poll, run_chunks

# Where each group starts; the groups' parameters; the points' coordinates; the outputs; the poll.
GroupKernel: TypeAlias = Callable[
    [NDArray[np.intp], list[Array], list[Array], list[Array], Poll], None
]

# Large, because a parameter set that spans two chunks is solved twice.
_CHUNK = 1 << 18


def _sorted_points(parameters: list[Array], size: int) -> NDArray[np.intp]:
    """The points with no NaN parameter: even orders first, then by each parameter in turn."""
    order = np.flatnonzero(np.broadcast_to(~np.isnan(sum(parameters)), size))
    n, *others = parameters
    keys = [n + n % 2 * 1e6, *others]
    varying = [key[order] for key in keys if key.size > 1]
    if len(varying) == 1:
        return order[np.argsort(varying[0])]
    return order[np.lexsort(varying[::-1])] if varying else order


def run_groups(
    kernel: GroupKernel,
    parameters: Sequence[Any],
    coordinates: Sequence[Any],
    outputs: Sequence[Array],
) -> None:
    """Fill `outputs`, which have the broadcast shape. The first parameter is the order n."""

    def work(columns: list[Array], targets: list[Array], poll: Poll) -> None:
        sets, points = columns[: len(parameters)], columns[len(parameters) :]
        sets = [column[:1] if (column == column[0]).all() else column for column in sets]
        size = targets[0].size
        if all(column.size == 1 and not np.isnan(column[0]) for column in sets):
            kernel(np.array([0, size], np.intp), sets, points, targets, poll)
            return
        order = _sorted_points(sets, size)
        results = [np.empty(order.size) for _ in targets]
        if order.size:
            sets = [np.broadcast_to(column, size)[order] for column in sets]
            changes = np.logical_or.reduce([column[1:] != column[:-1] for column in sets])
            starts = np.flatnonzero(np.concatenate([[True], changes, [True]]))
            points = [column[order] if column.size > 1 else column for column in points]
            kernel(starts, [column[starts[:-1]] for column in sets], points, results, poll)
        for target, result in zip(targets, results, strict=True):
            target.fill(np.nan)
            target[order] = result

    run_chunks(work, [*parameters, *coordinates], outputs, chunk=_CHUNK)
