"""Numbers and units as people type them."""

import re
import unicodedata
from decimal import Decimal, DecimalException
from typing import NamedTuple


class Dimension(NamedTuple):
    name: str
    usual: tuple[str, str]
    units: dict[str, Decimal]


def _spellings(sizes: dict[str, str]) -> dict[str, Decimal]:
    return {name: Decimal(size) for names, size in sizes.items() for name in names.split()}


def _metric(prefix: str) -> str:
    return " ".join(prefix + name for name in ("metre", "metres", "meter", "meters"))


# The keys are as `fold` leaves them: lower case, and the micro sign as a Greek mu.
LENGTH = Dimension(
    "length",
    ("mm", "m"),
    _spellings(
        {
            f"m {_metric('')}": "1",
            f"cm {_metric('centi')}": "1e-2",
            f"mm {_metric('milli')}": "1e-3",
            f"um μm micron microns {_metric('micro')}": "1e-6",
            f"nm {_metric('nano')}": "1e-9",
            'in inch inches " ′′': "0.0254",
            "mil mils thou": "2.54e-5",
            "ft foot feet": "0.3048",
        }
    ),
)
FREQUENCY = Dimension(
    "frequency",
    ("GHz", "MHz"),
    _spellings(
        {
            "hz hertz": "1",
            "khz kilohertz": "1e3",
            "mhz megahertz": "1e6",
            "ghz gigahertz": "1e9",
            "thz terahertz": "1e12",
        }
    ),
)
CONDUCTIVITY = Dimension(
    "conductivity",
    ("S/m", "MS/m"),
    _spellings({"s/m": "1", "s/cm": "1e2", "ks/m": "1e3", "%iacs": "5.8e5"}),
)
# The letter case of these prefixes is a factor of 1e9.
_CASED_CONDUCTIVITY = _spellings({"MS/m": "1e6", "MS/cm": "1e8", "mS/m": "1e-3", "mS/cm": "1e-1"})
# No wall has megohms, so the prefix m is milli in either case.
_OHM_PREFIXES = {"": Decimal(1)} | _spellings(
    {"k kilo": "1e3", "m milli": "1e-3", "u μ micro": "1e-6", "n nano": "1e-9"}
)
RESISTANCE = Dimension(
    "resistance",
    ("ohm", "mohm"),
    {
        prefix + name: size
        for prefix, size in _OHM_PREFIXES.items()
        for name in ("ohm", "ohms", "ω")
    },
)
FIELD = Dimension(
    "electric field",
    ("V/m", "kV/cm"),
    _spellings(
        {"v/m": "1", "v/cm": "1e2", "kv/m v/mm": "1e3", "kv/cm": "1e5", "mv/m kv/mm": "1e6"}
    ),
)
RATIOS = _spellings({"%": "1e-2", "ppm": "1e-6", "ppb": "1e-9"})
RATIO = Dimension("a ratio", ("%", "ppm"), RATIOS)
# In degrees. "Grad" is German for a degree.
ANGLE = Dimension(
    "angle",
    ("deg", "rad"),
    _spellings(
        {
            "° deg deg. degree degrees degré degrés grad grado grados gradi": "1",
            "rad rad. radian radians radiant": "57.295779513082320877",
        }
    ),
)

_QUANTITY = re.compile(r"([+-]?)([.,]?[0-9](?:[0-9.,]|[ '’_](?=[0-9]))*)(e[+-]?[0-9]+)? ?([^0-9]*)")
# One mark before exactly three digits may be a decimal mark or a thousands separator.
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[0-9]{1,3}(?:([.,' ’_])[0-9]{3})(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]*)?")
_PLAIN = re.compile(r"[0-9]*[.,]?[0-9]*")


_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
# 5.8×10^7 or 10^7, as `fold` leaves them.
_POWER_OF_TEN = re.compile(r"(?:(?<=[0-9.]) ?[x×*·⋅] ?|^)10(?:\^|\*\*)[({]?([+-]?[0-9]+)[)}]?")
_PLUS_MINUS = re.compile(r" ?(?:±|\+/?-|\\pm) ?")
# 10.010(2), with an error in the last digits, or (10.010 ± 0.002), before an exponent or a unit.
_CONCISE = re.compile(r"([0-9]*[.,]?[0-9]+) ?\(([0-9]+(?:[.,][0-9]+)?)\)(.*)")
_BRACKETED = re.compile(r"\(([^()]*)\)(.*)")


def fold(text: str) -> str:
    """Lower case, with plain digits, spaces and minus signs, and no invisible characters.

    A raised or lowered digit keeps a mark, so that 10⁷ cannot become 107.
    """
    if text.isascii():
        return " ".join(text.lower().split())
    text = re.sub(f"[{_SUPERSCRIPTS}]+", r"^\g<0>", text)
    text = "".join("\ufffd" if _is_ornamental_number(c) else c for c in text)
    text = unicodedata.normalize("NFKC", text).lower().replace("−", "-")
    return " ".join("".join(c for c in text if unicodedata.category(c) != "Cf").split())


def _is_ornamental_number(character: str) -> bool:
    """Such as ₂, ½ or ①, which normalising would turn into plain digits."""
    return unicodedata.category(character) == "No" and character not in _SUPERSCRIPTS


class Reading(NamedTuple):
    value: Decimal
    unit: str
    doubtful_mark: str
    """A mark that was taken for the decimal one, but that could separate thousands."""


def read_quantity(text: str) -> Reading:
    plain = _POWER_OF_TEN.sub(lambda m: f"{'' if m.start() else 1}e{m[1]}", fold(text), count=1)
    match = _QUANTITY.fullmatch(plain)
    if not match or "\ufffd" in plain:
        raise ValueError(f"{text!r} is not a number")
    sign, digits, exponent, unit = match.groups("")
    mark = digits[-4] if _EITHER_WAY.fullmatch(digits) and not exponent else ""
    if not _PLAIN.fullmatch(digits):
        grouped = _GROUPED.fullmatch(digits)
        if not grouped:
            raise ValueError(f"{text!r} is not a number")
        digits = digits.replace(grouped[1], "")
    try:
        value = Decimal(sign + digits.replace(",", ".") + exponent)
    except DecimalException:
        value = Decimal("inf")
    if not value.is_finite() or abs(value.adjusted()) > 300:
        raise ValueError(f"{text!r} is outside the range of a number")
    return Reading(value, unit, mark)


def read_with_error(text: str) -> tuple[Reading, Reading | None]:
    """A value and its uncertainty, if it has one. A unit at the end serves for both."""
    plain = fold(text)
    if concise := _CONCISE.fullmatch(plain):
        digits, error, rest = concise.groups()
        value = read_quantity(digits + rest)._replace(doubtful_mark="")
        if not error.isdigit():
            return value, read_quantity(error + rest)
        last_place = int(value.value.as_tuple().exponent)
        return value, Reading(Decimal(error).scaleb(last_place), value.unit, "")
    bracketed = _BRACKETED.fullmatch(plain)
    inside, rest = bracketed.groups() if bracketed else (plain, "")
    parts = _PLUS_MINUS.split(inside)
    if len(parts) != 2:
        return read_quantity(text), None
    value, error = (read_quantity(part.strip() + rest) for part in parts)
    if not value.unit and error.unit not in RATIOS:
        value = value._replace(unit=error.unit)
    return value, error


def unit_size(unit: str, dimension: Dimension, text: str) -> Decimal:
    size = dimension.units.get(fold(unit).removesuffix("."))
    if size is None:
        raise ValueError(
            f"{text!r} has no unit of {dimension.name}, such as {' or '.join(dimension.usual)}"
        )
    return size


def _unambiguous(text: str) -> Reading:
    reading = read_quantity(text)
    if reading.doubtful_mark == ",":
        raise ValueError(
            f"the comma in {text!r} is ambiguous; "
            f"write {text.replace(',', '.').strip()} or {text.replace(',', '').strip()}"
        )
    return reading


def _likely_units(value: Decimal, dimension: Dimension) -> tuple[str, ...]:
    """Those in which a number without a unit is of an ordinary size."""
    if dimension is FREQUENCY and abs(value) >= 100_000:
        return ("Hz",)
    return dimension.usual[::-1] if abs(value) >= 1000 or abs(value) < 0.1 else dimension.usual


def parse_quantity(text: str, dimension: Dimension) -> float:
    """In SI units, and rounded once, so that 10.5mm is the very float 10.5e-3."""
    value, unit, _ = _unambiguous(text)
    if not unit and value:
        examples = " or ".join(text.strip() + unit for unit in _likely_units(value, dimension))
        raise ValueError(f"{text.strip()} needs a unit, as in {examples}")
    return float(value * unit_size(unit, dimension, text)) if unit else 0.0


def parse_number(text: str) -> float:
    """A number without a dimension, which may be in % or ppm."""
    if fold(text) in ("inf", "infinity"):
        return float("inf")
    value, unit, _ = _unambiguous(text)
    if unit and unit not in RATIOS:
        raise ValueError(f"{text!r} must be a plain number, with no unit")
    return float(value * RATIOS.get(unit, 1))


def parse_conductivity(text: str) -> float:
    """In S/m, which is also the unit of a bare number."""
    if fold(text).removesuffix("s/m").strip() in ("inf", "infinity"):
        return float("inf")
    value, unit, _ = _unambiguous(text)
    unit = unit.replace(" ", "")
    if unit.startswith("ms/"):
        size = _CASED_CONDUCTIVITY.get(text.strip()[-len(unit) :])
        if size is None:
            raise ValueError(
                f"the prefix in {text!r} is unclear; write MS/m for mega or mS/m for milli"
            )
        return float(value * size)
    if unit == "%":
        raise ValueError(
            f"{text!r} is a percentage of nothing; for one of annealed copper, write {value}%IACS"
        )
    return float(value * unit_size(unit or "s/m", CONDUCTIVITY, text))


def is_unit(word: str) -> bool:
    tables = LENGTH.units, FREQUENCY.units, CONDUCTIVITY.units, RATIOS, ("ms/m", "ms/cm", "iacs")
    return any(
        fold(word) in units
        for units in (*tables, RESISTANCE.units, FIELD.units, ANGLE.units, ("db", "dbm"))
    )
