"""Where a sample's model does not hold, and about how large its error may be."""

import math
from collections.abc import Iterator

import numpy as np

from .._input.arrays import Array, Complexes, Values
from .._messages.notices import warn
from .host import Host, Outcome
from .model import Model

# There is no warning while the shift is good to this share of the change, and the loss to twice it.
_TOLERANCE = 0.02
# A thin skin's loss is good to the first of these shares, and is allowed the second.
_SKIN_ERROR, SKIN_TOLERANCE = 0.06, 0.12
# It also errs in the energy that it expels, and so in the walls' 1/Q, by this share of its shift.
_EXPELLED_ERROR = 0.1
# An error below this share of the walls' loss cannot be measured.
_UNMEASURABLE = 3e-5
# Past this many skin depths in a sheet, its two sides are separate cavities.
_OPAQUE = 3.0
# Past this many, a skin is thin.
_THIN = 10.0
# The neighbouring modes may have this share of the energy.
_MIXED = 0.1


def index_of(susceptibilities: Complexes, shift: Complexes) -> Complexes:
    """The wavenumber in the sample over the empty mode's."""
    electric, magnetic, conduction = susceptibilities.T
    return np.sqrt((1 + electric + conduction / (1 + shift)) * (1 + magnetic)) * (1 + shift)


def past_resonance(model: Model, index: Complexes, share: float = 0.95) -> Values:
    """Whether a wave crosses the sample with little loss, and with this share of the phase at
    which the sample resonates."""
    return np.abs(index.real) - 2 * np.abs(index.imag) > share * model.resonance


def about(error: float) -> str:
    if error >= 0.95:
        return "as much as its own size"
    return f"about {float(f'{100 * error:.1g}'):g} %"


def _errors(model: Model, outcome: Outcome, index: Complexes) -> Iterator[tuple[str, Array]]:
    """Each cause, with the relative error that it may bring to each row."""
    size, depths = np.abs(outcome.shift), np.abs(index.imag) * model.thickness
    is_thin, is_prism = depths > _THIN, model.kind == "prism"
    yield (
        "the sample itself resonates below this frequency",
        1.0 * past_resonance(model, index, 1.5 if is_prism else 0.9),
    )
    yield (
        "the shift is large",
        np.maximum(10 * outcome.drift if is_prism else size, 0.4 * size * is_thin),
    )
    yield (
        "the sample is near a resonance, or its shifts in E and in H nearly cancel"
        if is_prism
        else "the ellipsoid is near a wall or a resonance, or is not small beside the wavelength",
        outcome.doubt,
    )
    # The other modes together respond about as free space does.
    yield (
        "the mode is too high, or the cavity too thin or long, for the other modes' field",
        (model.roughness if is_prism else not model.is_complete) * size * max(model.volume / 10, 3),
    )
    phase, magnetic = np.abs(index) / model.resonance, outcome.susceptibilities[:, 1]
    if not is_prism:
        if model.kind == "ellipsoid":
            oblong = min(math.log(model.slenderness), 2)
            yield (
                "the skin depth is near the size of an ellipsoid that is no sphere",
                0.1 * oblong * np.minimum(phase**2, 1) * np.minimum(3 / depths, 1),
            )
            yield (
                "the loss of a conducting ellipsoid in E is only estimated, unless it is a sphere",
                0.3 * oblong * (depths > 1) * (outcome.shift.real < 0),
            )
        return
    yield "the sample's currents have not converged", np.full(size.shape, 5 * model.training_error)
    yield (
        "the conductor nearly touches an end plate",
        is_thin * min(0.1 * model.closeness, 1) * (model.closeness > 1),
    )
    yield (
        "the sample is too narrow beside its length for the mesh",
        np.full(size.shape, 0.04 * math.log10(model.slenderness / 300)),
    )
    if model.coarseness > 1:
        # The current crowds at a film's rim, down to its thickness or to Pearl's length.
        width = np.maximum(1, 20 / (np.abs(index) * model.thickness) ** 2)
        # Only a field across the film makes it crowd, and then the shift is far above the filling.
        matters = (size > 30 * model.filling) & (np.abs(outcome.shift.imag) > 1e-7 * size)
        yield (
            "the film is too thin beside its width for the loss at its rim",
            matters * np.log(np.maximum(model.coarseness / width, 1)) / 12,
        )
    if magnetic.any():
        # The permeability times the depth, over the thickness, is small in a body that keeps H out.
        entering = np.abs(1 + magnetic) / (np.abs(index) * model.thickness)
        contrast = np.minimum(np.abs(magnetic), 1)
        yield (
            "a magnetic sample is not small beside the wavelength or the skin depth in it",
            contrast * np.where(is_thin, np.minimum(entering, 1), 0.05 * np.minimum(phase, 2) ** 4),
        )


def check(host: Host, outcome: Outcome) -> None:
    """Warn of whatever makes any row doubtful."""
    model, index = host.model, index_of(outcome.susceptibilities, outcome.shift)
    if model.kind == "sheet":
        if np.any(np.abs(index.imag) * model.thickness > _OPAQUE):
            warn(
                "the sheet is thicker than a few skin depths, so it cuts the cavity in two, and "
                "the result may be that of either part"
            )
        return
    for cause, errors in _errors(model, outcome, index):
        if (worst := np.fmax.reduce(errors, initial=0)) > _TOLERANCE:
            warn(f"{cause}, so the result may be off by {about(worst)}")
    if (mixing := np.fmax.reduce(outcome.mixing, initial=0)) > _MIXED:
        warn(
            f"the sample mixes {host.mode} with the neighbouring mode "
            f"{' or '.join(model.neighbours)}, which has {about(min(mixing, 0.9))} of the energy; "
            f"the result is for the resonance that grows out of {host.mode}, and the other may be "
            "shifted quite differently"
        )
    if outcome.empty_loss:
        check_balance(model, outcome, np.abs(index.imag) * model.thickness > _THIN, _SKIN_ERROR)


def check_balance(model: Model, outcome: Outcome, is_thin: Values, skin_error: float) -> None:
    """The sample's own loss and the change in the walls' may nearly cancel."""
    total, walls, shift = 2 * outcome.change.imag, outcome.wall_change, outcome.shift
    error = model.wall_error * np.abs(walls) + model.roughness * np.abs(shift) * outcome.empty_loss
    if model.kind == "prism":
        expelled = _EXPELLED_ERROR * np.maximum(shift.real, 0) * outcome.empty_loss
        error = error + is_thin * (skin_error * np.abs(total - walls) + expelled)
    allowed = np.abs(total) * np.where(is_thin, SKIN_TOLERANCE, 2 * _TOLERANCE)
    is_doubtful = error > np.maximum(allowed, _UNMEASURABLE * outcome.empty_loss)
    if is_doubtful.any():
        warn(
            "the sample changes the walls' loss by about as much as it loses itself, or more, so "
            f"the change in 1/Q may be off by about {error[is_doubtful].max():.0e}"
        )
