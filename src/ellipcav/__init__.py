"""Exact modes of elliptical cylindrical cavities and waveguides: frequencies, fields and Q."""

from importlib import import_module as _import_module
from typing import Any as _Any

from . import mathieu
from ._config import show_config
from ._devices.cavity import Cavity
from ._devices.waveguide import Waveguide
from ._input.domain import MAX_MODES
from ._input.labels import Mode
from ._input.materials import METALS
from ._inverse.candidates import Candidate, candidate_modes
from ._inverse.crossings import Crossing, crossings, nearest_mode
from ._inverse.design import design
from ._inverse.fit import Fit, fit
from ._inverse.identify import Identification, identify
from ._messages.notices import ResultWarning
from ._perturbation.perturbation import Perturbation
from ._physics.losses import Losses
from ._physics.neighbours import Neighbour
from ._physics.spectrum import CutoffSpectrum, Spectrum
from ._physics.walls import Wall
from ._samples.extremes import Peak, PeakFields
from ._samples.fields import FieldOverSample, SampleFields
from ._samples.sample import Sample
from ._samples.sweeps import FillingFactors
from ._section.eigenfunction import eigenfunction
from ._section.roots import Solution, WallIntegrals, cutoff, root, solve, wall_integrals
from ._traces.resonances import Resonance, find_resonances
from ._version import __version__ as __version__

__all__ = [
    "MAX_MODES",
    "METALS",
    "Candidate",
    "Cavity",
    "Crossing",
    "CutoffSpectrum",
    "FieldOverSample",
    "FillingFactors",
    "Fit",
    "Identification",
    "Losses",
    "Mode",
    "Neighbour",
    "Peak",
    "PeakFields",
    "Perturbation",
    "Resonance",
    "ResultWarning",
    "Sample",
    "SampleFields",
    "Solution",
    "Spectrum",
    "Wall",
    "WallIntegrals",
    "Waveguide",
    "candidate_modes",
    "crossings",
    "cutoff",
    "design",
    "eigenfunction",
    "find_resonances",
    "fit",
    "identify",
    "mathieu",
    "nearest_mode",
    "root",
    "show_config",
    "solve",
    "wall_integrals",
]

# Pickles then name the public place of each class and function, which will not move.
for _name in __all__:
    if callable(globals()[_name]):
        globals()[_name].__module__ = __name__


def __getattr__(name: str) -> _Any:
    if name == "plot":
        return _import_module(".plot", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
