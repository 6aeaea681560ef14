"""What a cavity and a waveguide share: an immutable elliptical tube, its wall and its filling."""

from typing import Any, ClassVar, Self

import numpy as np

from .._calls.calls import Body
from .._input.arrays import Values, broadcast_shape, real_array
from .._input.domain import check_aspect
from .._input.named_axes import check_pairing
from .._tube import rebuild
from .walls import Wall, as_wall

_WALLS = ("wall", "end_plates")
_blank = object.__new__


class Tube:
    """The base of Cavity and Waveguide. The rest of the package works on its `Body`."""

    __slots__ = ("_body",)
    _body: Body
    _ARGUMENTS: ClassVar[tuple[str, ...]]

    @property
    def a(self) -> Values:
        """The semi-axis along x, in metres."""
        return self._body.a

    @property
    def b(self) -> Values:
        """The semi-axis along y, in metres."""
        return self._body.b

    @property
    def wall(self) -> Values:
        """The metal's name, the conductivity or the `Wall`, whichever was given."""
        return self._body.wall

    @property
    def conductivity(self) -> Values:
        """The wall's conductivity in S/m, or NaN if it is a `Wall` with no metal."""
        return self._body.conductivity

    @property
    def eps_r(self) -> Values:
        """The filling's relative permittivity."""
        return self._body.eps_r

    @property
    def mu_r(self) -> Values:
        """The filling's relative permeability."""
        return self._body.mu_r

    @property
    def loss_tangent(self) -> Values:
        """The filling's dielectric loss tangent."""
        return self._body.loss_tangent

    @property
    def wave_speed(self) -> Values:
        """The speed of light in the filling, in m/s."""
        return self._body.speed

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the sweep, or () for a single object."""
        return self._body.shape

    @property
    def major(self) -> Values:
        """The larger semi-axis, in metres."""
        return self._body.major

    @property
    def aspect(self) -> Values:
        """The minor over the major semi-axis."""
        return self._body.aspect

    @property
    def u0(self) -> Values:
        """The wall's elliptic coordinate, which is inf on the circle."""
        return self._body.u0

    def replace(self, **changes: Any) -> Self:
        """A copy with some of the constructor's arguments changed.

        Parameters
        ----------
        **changes
            Any of the constructor's arguments. In place of `a` and `b`, `aspect` sets the minor
            semi-axis to that share of the major one, which stays as it is.

        Returns
        -------
        Cavity or Waveguide

        Examples
        --------
        >>> import ellipcav as ec
        >>> ec.Cavity(0.01, 0.008, 0.03).replace(aspect=[0.5, 1.0], wall="silver").b
        array([0.005, 0.01 ])
        """
        kind = type(self)
        # A subclass may have a constructor of its own.
        if kind.__base__ is Tube and (body := self._body.replaced(changes, self._ARGUMENTS)):
            changed = _blank(kind)
            changed._body = body  # noqa: SLF001
            return changed
        earlier = self._body.named_axes or {}
        kept = {name: axes for name, axes in earlier.items() if name not in changes}
        named_axes = check_pairing(changes, kept)
        if "aspect" in changes:
            changes = self._with_axes(**changes)
            named_axes = {"b" if name == "aspect" else name: v for name, v in named_axes.items()}
        changed = kind(**self._arguments() | changes)
        body_of(changed).named_axes = named_axes
        return changed

    def _with_axes(self, aspect: object, **others: Any) -> dict[str, Any]:
        """The changes, with an axis in place of the aspect."""
        if "a" in others or "b" in others:
            raise ValueError("aspect keeps the major axis, so it cannot be given with a or b")
        ratio = real_array("aspect", aspect)
        broadcast_shape(sweep=self, aspect=ratio)
        check_aspect(ratio)
        minor, upright = self.major * ratio.astype(float), self.b > self.a
        if np.all(upright) or not np.any(upright):
            return others | {"a" if np.any(upright) else "b": minor}
        return others | {
            "a": np.where(upright, minor, self.a),
            "b": np.where(upright, self.b, minor),
        }

    def _arguments(self) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in self._ARGUMENTS}
        return {name: value for name, value in values.items() if value is not None}

    def __reduce__(self) -> tuple[Any, ...]:
        return rebuild, (type(self), self._arguments())

    def __repr__(self) -> str:
        with np.printoptions(threshold=8, edgeitems=2):
            listed = ", ".join(f"{name}={value!r}" for name, value in self._arguments().items())
        return f"{type(self).__name__}({listed})"

    def _values(self) -> tuple[tuple[Wall, ...], tuple[Values, ...]]:
        """What makes two equal: the walls, however they were given, and the other numbers."""
        numbers = (getattr(self, name) for name in self._ARGUMENTS if name not in _WALLS)
        side, ends = as_wall(self.wall), self._body.end_plates
        return (side, side if ends is None else as_wall(ends)), tuple(numbers)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tube) or type(other) is not type(self):
            return NotImplemented
        (walls, numbers), (other_walls, others) = self._values(), Tube._values(other)
        pairs = zip(numbers, others, strict=True)
        return walls == other_walls and all(np.array_equal(*pair, equal_nan=True) for pair in pairs)

    def __hash__(self) -> int:
        return hash(self.shape or self._values())


def body_of(tube: Tube) -> Body:
    return tube._body  # noqa: SLF001


def require_single(tube: Tube, purpose: str) -> None:
    if tube.shape:
        kind = type(tube).__name__
        raise ValueError(
            f"{purpose} needs a single {kind}, but this one is a sweep of shape {tube.shape}; "
            f"build a {kind} for each element"
        )
