"""A mode's pattern over the cross-section."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._calls.parameter_groups import run_groups
from .._calls.threads import Poll
from .._input.arrays import Array, Values, broadcast_shape, real_array, unwrap
from .._input.domain import check_aspect, check_indices, q_limit_error
from .._input.labels import family_code
from .._input.named_axes import check_pairing
from .._kernels import vector


def eigenfunction(
    family: str, n: ArrayLike, p: ArrayLike, aspect: ArrayLike, x: ArrayLike, y: ArrayLike
) -> tuple[Values, Values, Values]:
    """psi, ∂psi/∂x and ∂psi/∂y in the ellipse with semi-axes 1 along x and `aspect` along y.

    psi is Ce·ce or Se·se times the positive constant that makes its square integrate to 1. All
    arguments but `family` broadcast. A point outside the wall gives NaN.
    """
    given = {"n": n, "p": p, "aspect": aspect, "x": x, "y": y}
    check_pairing(given)
    arrays = {name: real_array(name, value) for name, value in given.items()}
    shape = broadcast_shape(**arrays)
    code = family_code(family, lambda: not np.any(arrays["aspect"] < 1))
    psi, psi_x, psi_y = outputs = [np.empty(shape) for _ in range(3)]
    check_indices(code, arrays["n"], arrays["p"])
    check_aspect(arrays["aspect"])

    def kernel(
        starts: NDArray[np.intp],
        modes: list[Array],
        points: list[Array],
        results: list[Array],
        poll: Poll,
    ) -> None:
        (n, p, aspect), (x, y) = modes, points
        outside = vector.eigenfunction_points(code, starts, n, p, aspect, x, y, results, poll)
        if outside >= 0:
            raise q_limit_error(code, n[outside], p[outside], aspect[outside])

    columns = list(arrays.values())
    run_groups(kernel, columns[:3], columns[3:], outputs)
    return unwrap(psi), unwrap(psi_x), unwrap(psi_y)
