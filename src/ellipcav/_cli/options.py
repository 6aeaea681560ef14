"""The values that options take, and the cavity that they describe together."""

import argparse
import re
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .._devices.cavity import Cavity
from .._input.arrays import Values, check_range
from .._input.domain import check_aspect, check_u0
from .._input.labels import as_mode
from .._physics.walls import Wall
from .reading.rows import SEPARATORS
from .units import (
    FIELD,
    FREQUENCY,
    LENGTH,
    RESISTANCE,
    fold,
    is_unit,
    parse_conductivity,
    parse_number,
    parse_quantity,
    read_quantity,
)

T = TypeVar("T")

MAX_ROWS = 10_000_000
SHAPES = ("aspect", "eccentricity", "u0")


class Span(NamedTuple):
    first: float
    last: float


class Uncertainty(NamedTuple):
    size: float
    in_hertz: bool


def prepare_words(words: Sequence[str]) -> list[str]:
    """Join a unit to the number before it, and tell a negative number from an option."""
    prepared: list[str] = []
    for word in words:
        if (
            prepared
            and re.search(r"[0-9⁰¹²³⁴-⁹][.,]?$|[0-9] ?%$", prepared[-1])
            and is_unit(word.split(":")[0])
        ):
            prepared[-1] += " " + word
        else:
            prepared.append(" " + word if re.match(r"-[.,]?[0-9]", word) else word)
    return prepared


def _option_type(parse: Callable[[str], T]) -> Callable[[str], T]:
    """argparse shows the message of its own error class alone."""

    @wraps(parse)
    def checked(text: str) -> T:
        try:
            return parse(text.strip())
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return checked


number = _option_type(parse_number)
length = _option_type(lambda text: parse_quantity(text, LENGTH))
frequency = _option_type(lambda text: parse_quantity(text, FREQUENCY))
field = _option_type(lambda text: parse_quantity(text, FIELD))
resistance = _option_type(lambda text: Wall(surface_resistance=parse_quantity(text, RESISTANCE)))


@_option_type
def encoding(name: str) -> str:
    try:
        " ".encode(name)
    except LookupError:
        raise ValueError(f"{name!r} is no encoding, such as utf-8, cp1251 or shift-jis") from None
    return name


def separator(text: str) -> str:
    mark = SEPARATORS.get(text.lower(), text.replace("\\t", "\t"))
    if mark not in SEPARATORS.values():
        raise argparse.ArgumentTypeError(f"{text!r} must be one of {', '.join(SEPARATORS)}")
    return mark


@_option_type
def decimal(text: str) -> str:
    if text.lower() not in ("point", ".", "comma", ","):
        raise ValueError(f"{text!r} must be point or comma")
    return "." if text.lower() in ("point", ".") else ","


@_option_type
def header(text: str) -> int:
    return 0 if text.lower() == "none" else count(text)


def comment(text: str) -> str:
    return "" if text.lower() == "none" else text


@_option_type
def count(text: str) -> int:
    value = parse_number(text)
    if not (0 <= value <= MAX_ROWS and value.is_integer()):
        raise ValueError(f"{text} must be a whole number, at most {MAX_ROWS:,}")
    return int(value)


@_option_type
def wall(text: str) -> str | float | Wall:
    if re.search(r"(ohms?|ω)$", fold(text)):
        return resistance(text)
    is_number = re.match(r"[-+.,0-9]|inf(inity)?$", fold(text))
    return parse_conductivity(text) if is_number else text


@_option_type
def mode(text: str) -> str:
    """Checked here, but left as typed, since the need for a parity depends on the cavity."""
    as_mode(text, is_round=True)
    return text


@_option_type
def uncertainty(text: str) -> Uncertainty:
    if read_quantity(text).unit in FREQUENCY.units:
        return Uncertainty(parse_quantity(text, FREQUENCY), in_hertz=True)
    return Uncertainty(parse_number(text), in_hertz=False)


@_option_type
def target(text: str) -> tuple[str, float]:
    label, equals, hertz = text.partition("=")
    if not equals:
        raise ValueError(f"{text!r} must be a mode and its frequency, as in eTE111=9.5GHz")
    return mode(label), parse_quantity(hertz, FREQUENCY)


@_option_type
def complex_number(text: str) -> complex:
    """Such as 9.4-0.05j, with i or j before or after its number."""
    plain = re.sub(r"([+-])[ij]([0-9.].*)$", r"\1\2j", fold(text).replace(" ", ""))
    if not re.search(r"[0-9.][ij]$", plain):
        return parse_number(text)
    try:
        return complex(plain[:-1] + "j")
    except ValueError:
        raise ValueError(f"{text!r} is not a number such as 9.4-0.05j") from None


@_option_type
def conductivity(text: str) -> complex:
    return complex_number(text) if re.search(r"[ij]\b|[+-][ij]", text) else parse_conductivity(text)


@_option_type
def level(text: str) -> float:
    value, unit, _ = read_quantity(text)
    return 10 ** min(float(value) / 20, 300) if unit == "db" else parse_number(text)


def or_span(parse: Callable[[str], float]) -> Callable[[str], float | Span]:
    """Accept FIRST:LAST as well. The last one's unit serves for both, as in 3:10mm."""

    @_option_type
    def parse_span(text: str) -> float | Span:
        first, colon, last = text.partition(":")
        if not colon:
            return parse(text)
        if not read_quantity(first).unit:
            first += read_quantity(last).unit
        return Span(parse(first), parse(last))

    return parse_span


def given(values: dict[str, Any], names: Sequence[str]) -> dict[str, Any]:
    return {name: values[name] for name in names if values.get(name) is not None}


def aspect_of(values: dict[str, Any]) -> Values:
    """The aspect from whichever of its three forms was given, or None."""
    if (aspect := values.get("aspect")) is not None:
        check_aspect(np.asarray(aspect))
    elif (u0 := values.get("u0")) is not None:
        check_u0(np.asarray(u0))
        aspect = np.tanh(u0)
    elif (eccentricity := values.get("eccentricity")) is not None:
        check_range("eccentricity", np.asarray(eccentricity), 0, 0.999999995)
        aspect = np.sqrt((1 - eccentricity) * (1 + eccentricity))
    return aspect


def known_axes(values: dict[str, Any]) -> list[Values]:
    """The semi-axes a and b, each from itself or from its full axis, or None."""
    full = given(values, ("2a", "2b"))
    return [full["2" + name] / 2 if "2" + name in full else values.get(name) for name in "ab"]


def semi_axes(values: dict[str, Any]) -> tuple[Values, Values]:
    (a, b), aspect = known_axes(values), aspect_of(values)
    if values.get("circular") and aspect is None and (a is None) != (b is None):
        aspect = 1.0
    if sum(value is not None for value in (a, b, aspect)) != 2:
        raise ValueError(
            "the cross-section needs exactly two of: --a or --2a; --b or --2b; "
            "--aspect, --eccentricity or --u0"
        )
    return b / aspect if a is None else a, a * aspect if b is None else b


def _roughened(wall: Any, roughness: float | None, option: str) -> Any:
    if roughness is not None and isinstance(wall, Wall):
        raise ValueError(f"{option} is for a metal, but this wall is given by its impedance")
    return wall if roughness is None else Wall(wall, roughness=roughness)


def materials_of(values: dict[str, Any]) -> dict[str, Any]:
    """The keywords for a cavity or a guide."""
    walls = {"wall": _roughened(values["wall"], values["roughness"], "--roughness")}
    ends, roughness = values.get("end_plates"), values.get("end_roughness")
    if ends is not None or roughness is not None:
        metal = values["wall"] if ends is None else ends
        walls["end_plates"] = _roughened(metal, roughness, "--end-roughness")
    return given(values | walls, (*walls, "eps_r", "mu_r", "loss_tangent"))


def cavity_of(values: dict[str, Any]) -> Cavity:
    return Cavity(*semi_axes(values), values["length"], **materials_of(values))
