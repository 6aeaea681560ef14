"""The domain of the root search, and the errors for what lies outside it."""

import math
from typing import Any, NoReturn

from numpy.typing import NDArray

from .._kernels import scalar
from .arrays import check_range, check_whole, extent

MAX_ORDER = int(scalar.LIMITS["order"])
MAX_RANK = int(scalar.LIMITS["rank"])
MAX_MODES = 2_000_000
MAX_Q = scalar.LIMITS["q"]
MIN_ASPECT = scalar.LIMITS["aspect"]
MIN_U0 = math.atanh(MIN_ASPECT)
# Half of what the kernels allow, so that what passes here passes there.
ROUNDING = scalar.LIMITS["slack"] / 2
LEAST_ASPECT, LEAST_U0 = (least - ROUNDING * least for least in (MIN_ASPECT, MIN_U0))

_ODD, _TM = scalar.FAMILY_FLAGS["odd"], scalar.FAMILY_FLAGS["TM"]
FAMILY_CODES = {"eTE": 0, "oTE": _ODD, "eTM": _TM, "oTM": _ODD | _TM}
FAMILIES = tuple(sorted(FAMILY_CODES, key=FAMILY_CODES.__getitem__))


class TooManyModes(ValueError):
    """The message completes a sentence such as "f_max = 20 GHz asks for ..."."""


def is_odd(family: int) -> bool:
    return bool(family & _ODD)


def is_tm(family: int) -> bool:
    return bool(family & _TM)


def check_indices(family: int, n: NDArray[Any], p: NDArray[Any]) -> None:
    if is_odd(family) and extent(n)[0] == 0:
        raise ValueError(
            f"n = 0 has no odd mode, so {FAMILIES[family]} needs n >= 1; "
            f"use {FAMILIES[family & ~_ODD]} for n = 0"
        )
    check_whole("n", n, is_odd(family), MAX_ORDER)
    check_whole("p", p, 1, MAX_RANK, "roots are counted from 1, and q = 0 is not one")


def check_aspect(aspect: NDArray[Any]) -> tuple[float, float]:
    advice = "aspect is the minor over the major semi-axis"
    return check_range("aspect", aspect, MIN_ASPECT, 1.0, advice, ROUNDING)


def check_u0(u0: NDArray[Any]) -> tuple[float, float]:
    advice = f"tanh(u0) is the aspect, which must be at least {MIN_ASPECT:g}"
    return check_range("u0", u0, MIN_U0, math.inf, advice, ROUNDING)


def thinnest_aspect(n: int, p: int) -> float:
    """An aspect down to which a mode of any family stays within the limit on q."""
    # q is about (kc·a / 2)², and kc·a lies below p π / aspect + n with this much to spare.
    spare = 100
    return max(MIN_ASPECT, math.pi * p / (2 * math.sqrt(MAX_Q) - n - spare))


def refuse_root(family: int, n: float, p: float, aspect: float, is_past_limit: bool) -> NoReturn:
    root = f"the root of {FAMILIES[family]} with n = {n:g}, p = {p:g} at aspect = {aspect:.6g}"
    if is_past_limit:
        raise ValueError(f"{root} lies past the limit q <= {MAX_Q:g}; lower p or raise the aspect")
    raise RuntimeError(f"{root} did not converge; please report it")
