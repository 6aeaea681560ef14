"""Physical constants and wall metals."""

import math
from collections.abc import Mapping
from types import MappingProxyType

from .._kernels import scalar
from .._messages.notices import warn

SPEED_OF_LIGHT = 299_792_458.0
MU_0 = scalar.VACUUM_PERMEABILITY
EPSILON_0 = 1 / (MU_0 * SPEED_OF_LIGHT**2)

# Handbook conductivities for direct current near 20 °C, in S/m. Those of silver, aluminium and
# niobium are within 3 % of F. Cardarelli's Materials Handbook, and gold's is scikit-rf's.
METALS: Mapping[str, float] = MappingProxyType(
    {
        "silver": 6.3e7,  # pure
        "copper": 5.8e7,  # the International Annealed Copper Standard, IACS
        "gold": 4.1e7,  # pure
        "aluminium": 3.77e7,  # pure; alloys for machining have about two thirds of it
        "brass": 1.6e7,  # 70 % copper and 30 % zinc
        "niobium": 6.6e6,  # pure, in its normal state
        "stainless steel": 1.4e6,  # austenitic 18/8, type 304
        "perfect": math.inf,
    }
)

# Hammerstad's factor levels off at 2, while real walls go on losing more. It is 1.9 where its
# arctangent has this argument.
LEVELLED_STEEPNESS = math.tan(0.45 * math.pi)

_OTHER_NAMES = {
    "ag": "silver",
    "cu": "copper",
    "au": "gold",
    "al": "aluminium",
    "aluminum": "aluminium",
    "nb": "niobium",
    "stainless": "stainless steel",
    "pec": "perfect",
}


def metal_name(wall: str, argument: str = "wall") -> str:
    """The key in METALS that `wall` spells."""
    name = " ".join(wall.lower().replace("_", " ").replace("-", " ").split())
    name = _OTHER_NAMES.get(name, name)
    if name not in METALS:
        raise ValueError(
            f"{argument} = {wall!r} is not a known metal; give a conductivity in S/m or one of "
            + ", ".join(METALS)
        )
    return name


def warn_of_niobium() -> None:
    warn(
        "the wall 'niobium' is the normal metal at room temperature, not a superconductor; "
        "for a cold one, give Wall(surface_resistance=)"
    )


def warn_of_roughness() -> None:
    warn(
        "the roughness is over twice the skin depth, where Hammerstad's factor levels off at 2 and "
        "the real loss may be higher; Wall(impedance=) takes another model"
    )


def warn_of_impedance(ohms: float, share: float) -> None:
    warn(
        f"the wall's impedance reaches {ohms:.3g} ohms, but its effect is taken to first order, "
        f"which needs under {share:.0%} of the filling's"
    )
