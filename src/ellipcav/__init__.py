"""Exact modes of elliptical cylindrical cavities and waveguides: frequencies, fields and Q."""

from importlib import import_module as _import_module
from typing import Any as _Any

from . import mathieu
from ._candidates import Candidate, candidate_modes
from ._cavity import Cavity, Losses
from ._config import __version__ as __version__
from ._config import show_config
from ._crossings import Crossing, crossings
from ._design import design
from ._eigenfunction import eigenfunction
from ._enumeration import MAX_MODES
from ._fit import Fit, fit
from ._materials import METALS
from ._mode import Mode
from ._neighbours import Neighbour, nearest_mode
from ._notices import ResultWarning
from ._sample import FieldOverSample, Sample, SampleFields
from ._section import Solution, WallIntegrals, cutoff, root, solve, wall_integrals
from ._spectrum import CutoffSpectrum, Spectrum
from ._waveguide import Waveguide

__all__ = [
    "MAX_MODES",
    "METALS",
    "Candidate",
    "Cavity",
    "Crossing",
    "CutoffSpectrum",
    "FieldOverSample",
    "Fit",
    "Losses",
    "Mode",
    "Neighbour",
    "ResultWarning",
    "Sample",
    "SampleFields",
    "Solution",
    "Spectrum",
    "WallIntegrals",
    "Waveguide",
    "candidate_modes",
    "crossings",
    "cutoff",
    "design",
    "eigenfunction",
    "fit",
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
