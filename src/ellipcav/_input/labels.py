"""Modes and their labels."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import astuple, dataclass
from functools import lru_cache
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from .arrays import real_number, whole_number
from .domain import FAMILIES, FAMILY_CODES, MAX_ORDER, MAX_RANK, check_indices, is_tm

MAX_HALF_WAVES = 1_000_000_000

# The waveguide literature writes c and s, for ce and se, where the paper writes e and o.
_PARITIES = {"e": "e", "c": "e", "o": "o", "s": "o"}
_FAMILY = r"_?(?P<before>[eocs])?[_-]?(?P<kind>t[em])[_,-]?\(?(?P<after>[eocs])?\)?"
_LABEL = re.compile(
    _FAMILY + r"[_,-]?\(?(?P<indices>[0-9]{1,12}(?:[,_][0-9]{1,12})*)\)?"
    r"(?:[_,-]?\(?(?P<last>[eocs])\)?)?"
)


def _fold(text: str) -> str:
    """Lower case, without LaTeX's markup, and with spaces only as separators of indices."""
    text = unicodedata.normalize("NFKC", text).lower().replace("even", "e").replace("odd", "o")
    text = re.sub(r"\\(mathrm|mathit|textrm|text|rm)|\\[,;!]|[$^{}]", " ", text)
    return re.sub(r"\s+", "", re.sub(r"(?<=[0-9])\s+(?=[0-9])", ",", text))


def looks_like_label(text: str) -> bool:
    """Whether it is meant as one, sound or not."""
    return bool(_LABEL.fullmatch(_fold(text)))


def _parities(match: re.Match[str]) -> set[str]:
    letters = (match.groupdict().get(place) for place in ("before", "after", "last"))
    return {_PARITIES[letter] for letter in letters if letter}


def family_code(family: object, is_round: bool = False) -> int:
    """The kernels' number for a family, in any of its spellings. A circle needs no parity."""
    if not isinstance(family, str):
        raise TypeError(f"family must be one of {', '.join(FAMILIES)}, not {family!r}")
    if family in FAMILY_CODES:
        return FAMILY_CODES[family]
    if match := re.fullmatch(_FAMILY, _fold(family)):
        parities = _parities(match) or ({"e"} if is_round else set())
        if len(parities) == 1:
            return FAMILY_CODES[parities.pop() + match["kind"].upper()]
    raise ValueError(f"family = {family!r} must be one of {', '.join(FAMILIES)}")


class AmbiguousLabel(ValueError):
    """A label lacks the parity that it needs on an ellipse."""


def format_label(family: str, *indices: int) -> str:
    return family + ("," if max(indices) > 9 else "").join(map(str, indices))


@dataclass(frozen=True)
class Mode:
    """A mode of a cavity or, without `m`, of a waveguide.

    Wherever a mode is wanted, its label will do.

    Parameters
    ----------
    family : {"eTE", "oTE", "eTM", "oTM"}
        The parity is taken about the major axis.
    n : int
        The angular order, up to 2000, from 0 for even modes and from 1 for odd ones.
    p : int
        The rank of the root, from 1 to 1000.
    m : int, optional
        The number of half waves along the axis, up to 1e9, from 1 for TE and from 0 for TM.

    Examples
    --------
    >>> import ellipcav as ec
    >>> ec.Mode("eTE", 1, 1, 12).label
    'eTE1,1,12'
    """

    family: str
    n: int
    p: int
    m: int | None = None

    def __post_init__(self) -> None:
        code = family_code(self.family)
        check_indices(code, *(np.asarray(real_number(name, getattr(self, name))) for name in "np"))
        fields = {
            "family": FAMILIES[code],
            "n": whole_number("n", self.n, 0, MAX_ORDER),
            "p": whole_number("p", self.p, 1, MAX_RANK),
        }
        if self.m is not None:
            advice = "" if is_tm(code) else "a TE mode needs a half wave between the end plates"
            fields["m"] = whole_number("m", self.m, lowest_m(code), MAX_HALF_WAVES, advice)
        self.__dict__.update(fields)

    @classmethod
    def parse(cls, label: str) -> Self:
        """Read a label.

        Parameters
        ----------
        label : str
            Such as eTE111, TEe111, TE111 (even), TEc11, TM010 or eTE1,1,12.

        Returns
        -------
        Mode

        Raises
        ------
        ValueError
            If it is no label, or lacks the parity that any n but 0 needs.

        Examples
        --------
        >>> import ellipcav as ec
        >>> ec.Mode.parse("TE_{211}^{o}")
        Mode(family='oTE', n=2, p=1, m=1)
        """
        return cls(*astuple(_read_label(label, False)))

    @property
    def label(self) -> str:
        """The canonical label, which `parse` reads back."""
        return format_label(self.family, self.n, self.p, *([] if self.m is None else [self.m]))

    def __str__(self) -> str:
        return self.label


Modes: TypeAlias = str | Mode | list[Any] | tuple[str | Mode, ...] | np.ndarray


def lowest_m(family: int) -> int:
    return 0 if is_tm(family) else 1


def trusted_mode(family: str, n: int, p: int, m: int | None = None) -> Mode:
    """A Mode from indices that the package itself made, at a twentieth of the cost."""
    mode = object.__new__(Mode)
    mode.__dict__.update(family=family, n=n, p=p, m=m)
    return mode


def _read_label(label: str, is_round: bool) -> Mode:
    if not isinstance(label, str):
        raise TypeError(f"a mode must be a label such as 'eTE111' or a Mode, not {label!r}")
    match = _LABEL.fullmatch(_fold(label))
    if not match:
        raise ValueError(
            f"mode {label!r} is not a label; write it like eTE111, oTM110 or eTE1,1,12"
        )
    digits = match["indices"]
    indices = [int(index) for index in (digits if digits.isdigit() else re.split("[,_]", digits))]
    if len(indices) not in (2, 3):
        raise ValueError(
            f"mode {label!r} needs the indices n, p and, in a cavity, m; "
            "separate them with commas if one is past 9, as in eTE1,1,12"
        )
    parities, kind = _parities(match), match["kind"].upper()
    if not parities and (is_round or indices[0] == 0):
        parities = {"e"}
    if len(parities) != 1:
        even, odd = (format_label(parity + kind, *indices) for parity in "eo")
        error = ValueError if parities else AmbiguousLabel
        raise error(f"mode {label!r} is ambiguous on an ellipse; write {even} or {odd}")
    try:
        return Mode(parities.pop() + kind, *indices)
    except ValueError as problem:
        raise ValueError(f"mode {label!r}: {problem}") from None


_read_known_label = lru_cache(maxsize=1024)(_read_label)


def as_mode(mode: str | Mode, is_round: bool = False) -> Mode:
    """On a circle, a label without parity is the even mode, since the odd one is it, turned."""
    if type(mode) is str:
        return _read_known_label(mode, is_round)
    return mode if isinstance(mode, Mode) else _read_label(mode, is_round)


def lacks_parity(mode: str | Mode) -> bool:
    """Whether only a circle would accept this label."""
    try:
        as_mode(mode)
    except AmbiguousLabel:
        return True
    return False


class Indices(NamedTuple):
    family: int
    n: int
    p: int
    m: int
    """0 for a guide."""


def mode_indices(mode: str | Mode, is_round: bool = False, is_guide: bool = False) -> Indices:
    return (_known_indices if type(mode) is str else _indices)(mode, is_round, is_guide)


def _indices(mode: str | Mode, is_round: bool, is_guide: bool) -> Indices:
    mode = as_mode(mode, is_round)
    if mode.m is None and not is_guide:
        example = format_label(mode.family, mode.n, mode.p, 1)
        raise ValueError(
            f"mode {mode} lacks m, which a cavity's mode needs, as in {example}; this call does "
            "not take a Waveguide's modes"
        )
    if mode.m is not None and is_guide:
        example = format_label(mode.family, mode.n, mode.p)
        raise ValueError(f"mode {mode} has an m, which a waveguide's mode lacks; write {example}")
    return Indices(FAMILY_CODES[mode.family], mode.n, mode.p, mode.m or 0)


_known_indices: Callable[[Any, bool, bool], Indices] = lru_cache(maxsize=1024)(_indices)
