"""The compiled kernels: `scalar` in one lane, and `vector` in this machine's widest lanes."""

import os
from importlib import import_module
from typing import TYPE_CHECKING

from . import cpu, scalar

__all__ = ["AVAILABLE", "INSTRUCTION_SET", "OVERRIDE", "scalar", "vector"]

OVERRIDE = "ELLIPCAV_SIMD"
AVAILABLE = cpu.instruction_sets()
INSTRUCTION_SET = os.environ.get(OVERRIDE, "").strip().lower() or AVAILABLE[-1]

if INSTRUCTION_SET not in AVAILABLE:
    raise ImportError(
        f"{OVERRIDE}={os.environ[OVERRIDE]!r} is not an instruction set that this machine runs; "
        f"unset it, or choose from {', '.join(AVAILABLE)}"
    )

if TYPE_CHECKING:
    from . import baseline as vector
else:
    vector = import_module(f".{INSTRUCTION_SET}", __name__)
