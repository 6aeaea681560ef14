# Vector lanes and scratch memory. A vec holds LANES independent problems that run the same code.

from libc.math cimport INFINITY, M_PI, NAN, asin, asinh, atan, cos, sin, sqrt
from libc.stdint cimport uint64_t, uintptr_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset


cdef extern from "simd/lanes.h" nogil:
    enum: LANES
    enum: CHECKED
    enum: PICK_WIDTH
    # Cython takes these for scalars and emits the plain operators, which C applies lane by lane.
    # A scalar may meet a vec in arithmetic, but needs splat() to be assigned to one or to join a
    # division, where Cython would cast it.
    ctypedef double vec
    ctypedef uint64_t bits
    ctypedef uint64_t mask

    vec splat(double)
    double lane(vec, Py_ssize_t)
    bits to_bits(vec)
    vec from_bits(bits)
    mask less(vec, vec)
    mask at_most(vec, vec)
    mask equal(vec, vec)
    mask invert(mask)
    bint none_of(mask)
    bint all_of(mask)
    vec choose(mask, vec, vec)
    vec vabs(vec)
    vec vsqrt(vec)
    vec vmin(vec, vec)
    vec vmax(vec, vec)
    bits picker_for(vec)
    vec pick(const double*, bits)
    double lowest(vec)
    double highest(vec)


cdef enum:
    BEFORE_FIRST = -1  # tables keep a spare entry here, so that a recurrence needs no first case


cdef inline bint any_of(mask chosen) noexcept nogil:
    return not none_of(chosen)


cdef inline mask in_every_lane(bint condition) noexcept nogil:
    return less(splat(0.0), splat(1.0 if condition else 0.0))


cdef inline vec sign_of(vec value) noexcept nogil:
    """-1 where the value is negative, and 1 elsewhere."""
    return choose(less(value, splat(0.0)), splat(-1.0), splat(1.0))


cdef inline vec where(mask chosen, vec value) noexcept nogil:
    return choose(chosen, value, splat(0.0))


cdef inline mask is_nan(vec value) noexcept nogil:
    return invert(equal(value, value))


cdef inline vec nearest_integer(vec value) noexcept nogil:
    """For |value| < 2^51: a double near 1.5 * 2^52 has no bits left for a fraction."""
    return (value + 6755399441055744.0) - 6755399441055744.0


cdef inline vec alternating(vec count) noexcept nogil:
    """(-1)^count."""
    return 1.0 - 4.0 * vabs(0.5 * count - nearest_integer(0.5 * count))


cdef inline vec rough_cbrt(vec value) noexcept nogil:
    """The cube root to 6 %, from above: a third of the bit pattern is a third of the exponent."""
    cdef bits third = (to_bits(value) >> 2) + (to_bits(value) >> 4)
    third = third + (third >> 4)
    third = third + (third >> 8)
    third = third + (third >> 16)
    return from_bits(third + (<uint64_t>682 << 52))


ctypedef double (*ScalarFunction)(double) noexcept nogil


cdef inline vec each_lane(ScalarFunction function, vec argument) noexcept nogil:
    cdef double[LANES] values
    cdef Py_ssize_t i
    for i in range(LANES):
        values[i] = function(lane(argument, i))
    return (<vec*>&values[0])[0]


cdef struct Buffer:
    void* allocation
    Py_ssize_t capacity


cdef struct Scratch:
    # One thread's memory. Each kernel owns one buffer, so none overwrites another's results.
    Buffer angular, bessel, walls, path
    bint exhausted  # an allocation failed, and the results since then mean nothing
    double work     # recurrence terms since the last check for Ctrl-C


cdef inline void open_scratch(Scratch* scratch) noexcept nogil:
    cdef Buffer empty = Buffer(NULL, 0)
    scratch[0] = Scratch(empty, empty, empty, empty, False, 0.0)


cdef inline void close_scratch(Scratch* scratch) noexcept nogil:
    free(scratch.angular.allocation)
    free(scratch.bessel.allocation)
    free(scratch.walls.allocation)
    free(scratch.path.allocation)


cdef inline void* on_cache_line(void* memory) noexcept nogil:
    """The first multiple of 64 in an allocation that has 64 bytes to spare."""
    return <void*>((<uintptr_t>memory + 63) & ~<uintptr_t>63)


cdef inline vec* reserve(Scratch* scratch, Buffer* buffer, Py_ssize_t count) noexcept nogil:
    """Room for `count` vectors, or NULL. Old contents are lost."""
    scratch.work += count
    if count > buffer.capacity or CHECKED:
        free(buffer.allocation)
        buffer.capacity = count if CHECKED else count + count // 4
        buffer.allocation = malloc(buffer.capacity * sizeof(vec) + 64)
        if buffer.allocation == NULL:
            buffer.capacity = 0
            scratch.exhausted = True
            return NULL
        if CHECKED:
            # With no slack and a filling of NaN, a stray read shows in a test or a sanitizer.
            memset(buffer.allocation, 0xff, count * sizeof(vec) + 64)
    return <vec*>on_cache_line(buffer.allocation)
