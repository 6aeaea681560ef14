"""Which instruction sets this processor and its operating system can run."""

cdef extern from "simd/cpu.h":
    bint runs_avx2()
    bint runs_avx512()


def instruction_sets():
    """Their names, slowest first."""
    runs = {"baseline": True, "avx2": runs_avx2(), "avx512": runs_avx512()}
    return tuple(name for name in runs if runs[name])
