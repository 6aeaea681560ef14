"""What a cavity and a waveguide share: an elliptical tube, its wall and its filling."""

from collections.abc import Sequence
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from .._calls.solver import UNUSED, Solver, check_options
from .._calls.threads import Poll, run_chunks
from .._input.arrays import (
    Array,
    Values,
    broadcast_shape,
    unwrap,
)
from .._input.domain import MIN_ASPECT, ROUNDING
from .._input.labels import Mode, cavity_indices, guide_indices
from .._input.materials import EPSILON_0, MU_0
from .._input.named_axes import NamedAxes, check_pairing
from .._input.parameters import (
    MAX_LENGTH,
    MIN_LENGTH,
    aspect_extent,
    checked_materials,
    checked_value,
)
from .._kernels import scalar, vector
from .._messages.notices import warn
from .._tube import rebuild

_NO_AXES: NamedAxes = {}
_THINNEST = MIN_ASPECT * (1 - ROUNDING)


class Tube:
    """The base of Cavity and Waveguide."""

    __slots__ = ("_aspects", "_columns", "_materials", "_named_axes", "_shape")
    _ARGUMENTS: ClassVar[tuple[str, ...]]

    def __init__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        length: ArrayLike,
        wall: str | ArrayLike,
        eps_r: ArrayLike,
        mu_r: ArrayLike,
        loss_tangent: ArrayLike,
    ) -> None:
        self._materials = materials = checked_materials(wall, eps_r, mu_r, loss_tangent)
        if (
            isinstance(a, float)
            and MIN_LENGTH <= a <= MAX_LENGTH
            and isinstance(b, float)
            and MIN_LENGTH <= b <= MAX_LENGTH
            and isinstance(length, float)
            and MIN_LENGTH <= length <= MAX_LENGTH
            and materials.single
        ):
            sizes: tuple[Values, ...] = float(a), float(b), float(length)
            self._shape: tuple[int, ...] = ()
            aspect = b / a if b < a else a / b
            self._aspects: tuple[float, float] = aspect, aspect
            self._named_axes: NamedAxes = _NO_AXES
        else:
            names = "a", "b", "length", "wall", "eps_r", "mu_r", "loss_tangent"
            given = a, b, length, wall, eps_r, mu_r, loss_tangent
            self._named_axes = check_pairing(dict(zip(names, given, strict=True)))
            sizes = checked_value("a", a), checked_value("b", b), checked_value("length", length)
            self._shape = broadcast_shape(**dict(zip(names, sizes + materials.values, strict=True)))
            self._aspects = aspect_extent(*sizes[:2])
        if self._aspects[0] < _THINNEST:
            raise ValueError(
                f"a and b make an aspect of {self._aspects[0]:.6g}, below the limit {MIN_ASPECT:g} "
                "on the minor over the major semi-axis; check that both are in metres"
            )
        self._columns = sizes + materials.columns

    @property
    def a(self) -> Values:
        """The semi-axis along x, in metres."""
        return self._columns[0]

    @property
    def b(self) -> Values:
        """The semi-axis along y, in metres."""
        return self._columns[1]

    @property
    def wall(self) -> Values:
        """The metal's name, or the conductivity if one was given."""
        return self._materials.wall

    @property
    def conductivity(self) -> Values:
        """The wall's conductivity, in S/m."""
        return self._materials.values[0]

    @property
    def eps_r(self) -> Values:
        """The filling's relative permittivity."""
        return self._materials.values[1]

    @property
    def mu_r(self) -> Values:
        """The filling's relative permeability."""
        return self._materials.values[2]

    @property
    def loss_tangent(self) -> Values:
        """The filling's dielectric loss tangent."""
        return self._materials.values[3]

    @property
    def wave_speed(self) -> Values:
        """The speed of light in the filling, in m/s."""
        return self._columns[3]

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the sweep, or () for a single object."""
        return self._shape

    @property
    def major(self) -> Values:
        """The larger semi-axis, in metres."""
        return unwrap(np.maximum(self.a, self.b))

    @property
    def aspect(self) -> Values:
        """The minor over the major semi-axis."""
        return unwrap(np.minimum(self.a, self.b) / self.major)

    @property
    def u0(self) -> Values:
        """The wall's elliptic coordinate, which is inf on the circle."""
        with np.errstate(divide="ignore"):
            return unwrap(np.arctanh(self.aspect))

    @property
    def _permittivity(self) -> Values:
        return EPSILON_0 * self.eps_r

    @property
    def _permeability(self) -> Values:
        return MU_0 * self.mu_r

    def replace(self, **changes: Any) -> Self:
        """A copy with some of the constructor's arguments changed."""
        kept = {name: axes for name, axes in self._named_axes.items() if name not in changes}
        named_axes = check_pairing(changes, kept)
        changed = type(self)(**self._arguments() | changes)
        changed._named_axes = named_axes
        return changed

    def _is_round(self) -> bool:
        """Whether a = b throughout, so that a label needs no parity."""
        return not self._aspects[0] < 1

    def _cavity_indices(self, mode: str | Mode) -> tuple[int, int, int, int]:
        return cavity_indices(mode, self._is_round())

    def _guide_indices(self, mode: str | Mode) -> tuple[int, int, int]:
        return guide_indices(mode, self._is_round())

    def _warn_about_wall(self) -> None:
        """Call this with each result that depends on the wall's conductivity."""
        if type(self._materials.wall) is str and self._materials.wall == "niobium":
            warn(
                "the wall 'niobium' is the normal metal at room temperature, not a superconductor; "
                "for a cold one, divide the geometry factor by its surface resistance"
            )

    def _arguments(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self._ARGUMENTS}

    def __reduce__(self) -> tuple[Any, ...]:
        return rebuild, (type(self), self._arguments())

    def __repr__(self) -> str:
        listed = ", ".join(f"{name}={value!r}" for name, value in self._arguments().items())
        return f"{type(self).__name__}({listed})"

    def _values(self) -> tuple[Values, ...]:
        return self._columns[:3] + self._materials.values

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tube) or type(other) is not type(self):
            return NotImplemented
        pairs = zip(self._values(), other._values(), strict=True)
        return all(np.array_equal(mine, theirs, equal_nan=True) for mine, theirs in pairs)

    def __hash__(self) -> int:
        return hash(self._shape or self._values())

    def _resonator(self, m: Values) -> list[Values]:
        """The fields of the kernels' Resonator."""
        return [*self._columns[:3], m, *self._columns[3:]]

    def _figure(
        self, figure: int, family: int, n: int, p: int, m: Values, method: str, workers: int
    ) -> Values:
        """One of the kernels' figures: a single value, or a tuple of three."""
        threads = check_options(method, workers)
        if not self._shape and type(m) is not np.ndarray:
            found = scalar.resonate_one(figure, family, n, p, m, self._columns)
            if found is not None:
                return found

        shape = broadcast_shape(tube=self, m=m)
        outputs = [np.empty(shape) for _ in range(1 if figure <= scalar.QUALITY else 3)]
        solver = Solver(family, vector.section_quantities(figure, family), vector.FROM_AXES)
        if np.size(self.a) > 1 or np.size(self.b) > 1:
            solver = solver.with_panels(n, p, method, outputs[0].size, *self._aspects)
        indices = [np.array([float(n)]), np.array([float(p)])]

        def work(columns: list[Array], targets: Sequence[Array], poll: Poll) -> None:
            a, b = columns[:2]
            section = np.empty((len(solver.quantities), max(a.size, b.size)))
            solver.fill([*indices, a, b, UNUSED], section, poll)
            vector.resonate_points(figure, family, columns, section, targets)

        run_chunks(work, self._resonator(m), outputs, threads)
        return tuple(map(unwrap, outputs)) if len(outputs) > 1 else unwrap(outputs[0])


def require_single(tube: Tube, purpose: str) -> None:
    if tube.shape:
        kind = type(tube).__name__
        raise ValueError(
            f"{purpose} needs a single {kind}, but this one is a sweep of shape {tube.shape}; "
            f"build a {kind} for each element"
        )
