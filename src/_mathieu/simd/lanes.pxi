# A vec holds LANES independent problems that run the same code.

cdef extern from "simd/lanes.h" nogil:
    enum: LANES
    enum: CHECKED
    # Cython takes these for scalars and emits the plain operators, which C applies lane by lane.
    # A scalar may meet a vec in arithmetic, but needs splat() to be assigned to one or to join a
    # division, where Cython would cast it.
    ctypedef double vec
    ctypedef uint64_t bits
    ctypedef uint64_t mask
    # The result type of a function that is always inlined, so that constant arguments shorten it.
    ctypedef void inlined "__attribute__((always_inline)) void"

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
    void load_columns(const double** rows, int offset, vec* columns)
    double lowest(vec)
    double highest(vec)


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
