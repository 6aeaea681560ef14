"""What the words in a header say about each column."""

import re

from ..units import FREQUENCY, RATIOS, Dimension, fold, is_unit

_LABEL = re.compile(r"(modes?|labels?)( ?(name|label|id))?")
_FREQUENCY = re.compile(r"f[0r]?|fres|f?meas(ured)?|freq(uency|uencies|uenz)?|peaks?|resonances?")
# Words that single out the measured frequency among several.
_MEASURED = re.compile(r"f?meas(ured)?|exp(eriment(al)?)?|obs(erved)?|peaks?")
_UNCERTAINTY = re.compile(r"unc(ert(ainty|ainties)?)?|sigma|std(ev|dev)?|sd|u|σf?|±")
# These may also be the distance from a model, if the table has one.
_ERROR = re.compile(r"err(ors?)?|df|δf")
_MODEL = re.compile(
    r"f?sim(ulat(ed|ion))?|fit(ted)?|theo(ry|retical)?|model|f?calc(ulated)?|nominal|expected"
    r"|predicted|analytic(al)?|design|target|fem|comsol|hfss|cst"
)
# Words that mark a column as being about a frequency without being one.
_OTHER = re.compile(
    r"delta|shift|diff(erence)?|(band|line)?width|bw|span|fwhm|offset|residual|height|amplitude"
    r"|dbm?|number|id|q[0lu]?|by|on|units?"
)
# The other words that show a row to be a header.
_QUANTITY = re.compile(
    r"q[0lu]?|shift|eps(ilon)?r?|[εμ]r?|mu|permittivity|permeability|conductivity|tangent|tan"
    r"|s[1-9]{2}|re(al)?|im(ag)?|mag(nitude)?|phase|db|deg|[rx]s|resistance|reactance"
)


def words_of(heading: str) -> list[str]:
    plain = fold(re.sub("[₀⁰]", "0", heading)).replace("+/-", "±")
    return re.findall(r"[^\W_]+|[%±]", re.sub(r"([kmgt]hz)\b", r" \1", plain))


def _has(heading: str, *patterns: re.Pattern[str]) -> bool:
    return any(pattern.fullmatch(word) for word in words_of(heading) for pattern in patterns)


def is_known(heading: str) -> bool:
    return _has(heading, _FREQUENCY, _QUANTITY) or bool(frequency_unit_in(heading))


def stands_alone(heading: str) -> bool:
    """Whether it is a whole heading for sure, and not the first word of one."""
    return heading.endswith((")", "]", "#")) or _has(heading, _LABEL, _OTHER)


def frequency_unit_in(heading: str) -> str:
    return next((word for word in words_of(heading) if word in FREQUENCY.units), "")


def unit_in(heading: str, dimension: Dimension) -> str:
    """A key of the dimension's units, or "" if the heading has no unit. Any other is refused."""
    plain = re.sub(r"\b(milli|micro|nano|kilo|[mμunk])[ -](?=ohm|ω)", r"\1", fold(heading))
    plain = re.sub(r"(?<=[ωms]) ?(/|per) ?(sq(uare)?\.?|[□◻])", "", plain)
    stated = [part.strip() for part in re.findall(r"[(\[]([^()\[\]]*)[)\]]", plain)]
    stated = stated or re.findall(r"(?:/|\bin )\s*(.+)", plain)
    words = re.findall(r"[^\W_]+|%", plain)
    # A unit among other words must stand with no factor and no second unit.
    is_alone = sum(map(is_unit, set(words) - {"in"})) == 1 and not re.search(
        r"1e|10\W|00", "".join(stated)
    )
    for unit in stated + words * is_alone:
        if unit in dimension.units:
            return unit
    if odd := [part for part in stated if part not in ("", "-", "1")] or re.findall(
        r"\w*(?:ohm|ω)\w*", plain
    ):
        raise ValueError(
            f"the heading {heading[:60]!r} has {odd[-1][:60]!r}, which is no known unit of "
            f"{dimension.name}, such as {' or '.join(dimension.usual)}"
        )
    return ""


def uncertainty_unit_in(heading: str) -> str:
    """A unit of frequency, a ratio such as %, "1" for a plain fraction, or nothing."""
    words = words_of(heading)
    ratio = next((word for word in words if word in RATIOS), "")
    return frequency_unit_in(heading) or ratio or ("1" if {"rel", "relative"} & {*words} else "")


def _first_headed(headings: list[str], pattern: re.Pattern[str] | str) -> int | None:
    texts = (" ".join(words_of(heading)) for heading in headings)
    return next((i for i, text in enumerate(texts) if re.fullmatch(pattern, text)), None)


def label_column(headings: list[str]) -> int | None:
    return _first_headed(headings, _LABEL)


def unit_column(headings: list[str]) -> int | None:
    return _first_headed(headings, "units?")


def frequency_columns(headings: list[str]) -> list[int]:
    """Those that are the likeliest to hold the measured frequency."""
    plain = [
        index
        for index, heading in enumerate(headings)
        if not _has(heading, _UNCERTAINTY, _ERROR, _MODEL, _OTHER)
    ]
    named = [index for index in plain if _has(headings[index], _FREQUENCY)]
    with_unit = [index for index in plain if frequency_unit_in(headings[index])]
    both = [index for index in named if index in with_unit]
    measured = [index for index in both or with_unit if _has(headings[index], _MEASURED)]
    return measured or both or named or with_unit


def uncertainty_column(headings: list[str], frequency: int) -> int | None:
    """The one with a unit of frequency or the word for one, or else the one that follows it."""
    has_model = any(_has(heading, _MODEL) for heading in headings)
    kinds = (_UNCERTAINTY,) if has_model else (_UNCERTAINTY, _ERROR)
    found = [
        index
        for index, heading in enumerate(headings)
        if index != frequency
        and _has(heading, *kinds)
        and not _has(heading, _OTHER, _MODEL)
        and (index == frequency + 1 or frequency_unit_in(heading) or _has(heading, _FREQUENCY))
    ]
    return found[0] if len(found) == 1 or frequency + 1 in found[:1] else None


def named_column(headings: list[str], name: str) -> int | None:
    """By its number from 1, its heading, or the first words of just one heading."""
    if name.isdecimal():
        return int(name) - 1 if 0 < int(name) <= len(headings) else None
    wanted = words_of(name)
    starts = [i for i, text in enumerate(headings) if words_of(text)[: len(wanted)] == wanted]
    matches = [i for i in starts if words_of(headings[i]) == wanted] or starts
    return matches[0] if wanted and len(matches) == 1 else None


def is_candidate_list(headings: list[str]) -> bool:
    """Whether they are those of the list that `fit` prints for unlabelled peaks."""
    return {"peak", "mode"} <= {"".join(words_of(heading)[:1]) for heading in headings} and (
        _first_headed(headings, "relative offset|frequency .?hz") is not None
    )
