"""A wall by its surface impedance."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._calls import calls
from .._calls.calls import Body, Surface, WallBase
from .._input.arrays import (
    Array,
    Complexes,
    Values,
    broadcast_shape,
    check_range,
    complex_array,
    read_only,
    real_array,
    unwrap,
)
from .._input.materials import MU_0, metal_name
from .._input.named_axes import check_pairing
from .._input.parameters import checked_value
from .._messages.text import format_frequency
from .._tube import rebuild


def ohms_per_depth(frequency: Values) -> Values:
    """A wall's surface resistance over its skin depth."""
    return np.pi * MU_0 * frequency


def _frozen(name: str, value: object) -> Values:
    checked = checked_value(name, value)
    return checked if isinstance(checked, float) else read_only(checked.copy())


class Wall(WallBase):
    """A rough, plated, cold or superconducting wall. Give a metal, or one of the last two.

    It is immutable. Its numbers may be arrays, which broadcast with those of a cavity or a guide.

    Parameters
    ----------
    metal : str or array_like, optional
        A name in `METALS`, or a conductivity in S/m. The default is copper.
    roughness : array_like
        The metal's rms roughness Δ, in metres. Its impedance is multiplied by Hammerstad's factor,
        1 + (2/π) atan(1.4 (Δ/δ)²). That is a fit to the loss alone. The reactance is scaled alike,
        which is not causal, and understates a rough wall's shift.
    surface_resistance : array_like, optional
        In ohms, at every frequency. Such a wall has no reactance.
    impedance : callable, optional
        From an array of frequencies in Hz to complex ohms, for exp(+iωt). To be pickled, it must be
        a function at the top of a module.

    Examples
    --------
    >>> import ellipcav as ec
    >>> rough = ec.Wall("copper", roughness=0.5e-6)
    >>> round(ec.Cavity(10.5e-3, 6.5e-3, 28e-3, wall=rough).quality_factor("eTE111"))
    6441
    """

    __slots__ = ("_arguments",)

    def __init__(
        self,
        metal: str | ArrayLike | None = None,
        *,
        roughness: ArrayLike = 0.0,
        surface_resistance: ArrayLike | None = None,
        impedance: Callable[[Array], ArrayLike] | None = None,
    ) -> None:
        ways = {"metal": metal, "surface_resistance": surface_resistance, "impedance": impedance}
        named = [name for name, value in ways.items() if value is not None] or ["metal"]
        named_axes = check_pairing(ways | {"roughness": roughness})
        roughness = _frozen("roughness", roughness)
        if len(named) > 1 or (named != ["metal"] and np.any(roughness)):
            first, second, *_ = *named, "roughness"
            raise ValueError(f"{first} and {second} cannot both be given for one Wall")
        self._arguments: dict[str, Any]
        if impedance is not None:
            if not callable(impedance):
                raise TypeError(f"impedance must be a function of frequency, not {impedance!r}")
            self._arguments = {"impedance": impedance}
        elif surface_resistance is not None:
            self._arguments = {"surface_resistance": _frozen(named[0], surface_resistance)}
        else:
            metal = "copper" if metal is None else metal
            metal = metal_name(metal) if isinstance(metal, str) else _frozen("wall", metal)
            self._arguments = {"metal": metal, "roughness": roughness}
        numbers = map(self._arguments.get, ("metal", "roughness", "surface_resistance"))
        function = None if impedance is None else partial(_evaluated, impedance)
        self._surface = Surface(*numbers, function, named_axes)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of its arrays, or () for a single wall."""
        return self._surface.shape

    @property
    def conductivity(self) -> Values:
        """The metal's, in S/m, or NaN if the wall was given in another way."""
        return self._surface.conductivity

    def surface_impedance(self, frequency: ArrayLike) -> Values:
        """The tangential E over the surface current.

        Parameters
        ----------
        frequency : array_like
            In Hz.

        Returns
        -------
        complex or ndarray
            In ohms.

        Examples
        --------
        >>> import ellipcav as ec
        >>> f"{ec.Wall('copper').surface_impedance(10e9):.5f}"
        '0.02609+0.02609j'
        """
        check_pairing({"frequency": frequency}, self._surface.named_axes)
        hertz = real_array("frequency", frequency, "Hz").astype(float, copy=False)
        broadcast_shape(wall=self, frequency=hertz)
        check_range("frequency", hertz, 1e-30, 1e40, "it is positive, in Hz")
        resistance, reactance = calls.impedance(self._surface, hertz)
        return unwrap(resistance + 1j * reactance)

    def __reduce__(self) -> tuple[Any, ...]:
        return rebuild, (type(self), self._arguments)

    def __repr__(self) -> str:
        return f"Wall({', '.join(f'{name}={value!r}' for name, value in self._arguments.items())})"

    def _key(self) -> tuple[Any, ...]:
        """What makes two equal. A metal's name does not."""
        numbers = self._arguments | (
            {"metal": self.conductivity} if "metal" in self._arguments else {}
        )
        return tuple(
            (
                name,
                (value.shape, (value + 0.0).tobytes()) if isinstance(value, np.ndarray) else value,
            )
            for name, value in numbers.items()
        )

    def __eq__(self, other: object) -> bool:
        return self._key() == Wall._key(other) if isinstance(other, Wall) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())


def _evaluated(impedance: Callable[[Array], ArrayLike], frequency: Array) -> Complexes:
    """The function sees a list of frequencies, with no NaN."""
    known = ~np.isnan(frequency)
    asked, result = frequency[known], np.full(frequency.shape, complex(np.nan, np.nan))
    if not asked.size:
        return result
    ohms = complex_array("impedance(frequency)", impedance(asked.copy()), "ohm")
    if ohms.ndim and ohms.shape != asked.shape:
        raise ValueError(
            f"impedance gave the shape {ohms.shape} for frequencies of shape {asked.shape}; it "
            "must give one number for each"
        )
    result[known] = ohms
    if (bad := known & ~(np.isfinite(result) & (result.real >= 0))).any():
        raise ValueError(
            f"impedance gave {result[bad][0]:g} ohms at {format_frequency(frequency[bad][0])}, but "
            "a wall's is finite, with a real part of at least 0"
        )
    return result


def as_wall(wall: Any) -> Wall:
    return wall if isinstance(wall, Wall) else Wall(wall)


def skin_depths(body: Body, frequency: Array) -> list[Array]:
    """Of the side wall and of the end plates: those of smooth metals with the same loss."""
    side = calls.impedance(body.side, frequency)[0]
    ends = side if body.ends is body.side else calls.impedance(body.ends, frequency)[0]
    return [each / ohms_per_depth(frequency) for each in (side, ends)]
