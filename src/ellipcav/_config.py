"""What this installation is, and which kernels it runs."""

import platform

import numpy as np

from . import _kernels
from ._version import __version__


def show_config() -> None:
    """Print the versions, and the instruction set in use.

    On x86-64 that is the widest of ``baseline``, ``avx2`` and ``avx512`` that the processor runs.
    Set ``ELLIPCAV_SIMD`` to one of them, before the import, to override it.

    Examples
    --------
    >>> import ellipcav as ec
    >>> ec.show_config()
    ellipcav 0...
    instruction set: ...
    """
    print(f"ellipcav {__version__}, Python {platform.python_version()}, NumPy {np.__version__}")
    print(f"instruction set: {_kernels.INSTRUCTION_SET} ({_kernels.vector.LANE_COUNT} lanes)")
    print(f"available on this {platform.machine()} machine: {', '.join(_kernels.AVAILABLE)}")
    print(f"to choose another, set {_kernels.OVERRIDE} before importing ellipcav")
