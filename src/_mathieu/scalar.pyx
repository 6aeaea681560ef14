"""The same kernels with one lane, for calls on plain numbers. They need no array or dispatch."""

from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_Check
from cpython.long cimport PyLong_AsLongAndOverflow, PyLong_CheckExact

include "roots.pxi"
include "series/marching.pxi"
include "series/angular_functions.pxi"
include "series/radial_functions.pxi"
include "series/functions.pxi"
include "modes/resonator.pxi"

LIMITS = {
    "order": MAX_ORDER, "rank": MAX_RANK, "aspect": MIN_ASPECT, "q": MAX_Q, "u": MAX_U,
    "phase": MAX_PHASE, "slack": DOMAIN_SLACK,
}


cdef inline double plain_integer(object value) noexcept:
    """-1, which no check accepts, for anything but a small int."""
    cdef int overflow
    return PyLong_AsLongAndOverflow(value, &overflow) if PyLong_CheckExact(value) else -1.0


cdef inline double plain_float(object value) noexcept:
    return PyFloat_AS_DOUBLE(value) if PyFloat_Check(value) else NAN


cdef inline object floats(const vec* values, Py_ssize_t count):
    if count == 1:
        return lane(values[0], 0)
    return tuple([lane(values[i], 0) for i in range(count)])


def solve_one(int family, n, p, shape, bint is_u0, int first, int last):
    """The quantity `first`, or a tuple of those up to `last`.

    Return None unless n and p are ints, shape is a float, and all is well. The array path then
    takes over, and says what is wrong if anything is.
    """
    cdef vec[QUANTITY_COUNT] values
    if solve_single(
        family, plain_integer(n), plain_integer(p), plain_float(shape), is_u0, last, values
    ) != SOLVED:
        return None
    return floats(&values[first], last - first + 1)


def resonate_one(int figure, int family, int n, int p, double m, tuple cavity):
    """A figure of one cavity, given as Resonator's fields less m. None means what it does above."""
    cdef vec[QUANTITY_COUNT] section
    cdef vec[3] results
    cdef double a, b, length, speed, skin, loss_tangent
    a, b, length, speed, skin, loss_tangent = cavity
    cdef Resonator resonator = Resonator(a, b, length, m, speed, skin, loss_tangent)
    if solve_single(
        family, n, p, aspect_of_axes(a, b), False, deepest_quantity(figure), section
    ) != SOLVED:
        return None
    resonate(figure, family & FAMILY_TM, &resonator, section, results)
    return floats(results, figure_size(figure))


def function_one(int kind, bint odd, bint d_argument, bint dq, int n, double q, double argument):
    """One value of a Mathieu function, for arguments that the caller has checked."""
    cdef Function function
    cdef Scratch scratch
    cdef vec result
    function.kind = kind
    function.d_argument = d_argument
    function.dq = dq
    open_scratch(&scratch)
    cdef bint done = prepare_function(&function, odd, n, q, &scratch) and evaluate_function(
        &function, argument, &result, &scratch
    )
    close_scratch(&scratch)
    if not done:
        raise_failure(failure(&scratch))
    return lane(result, 0)


def coefficients_one(bint odd, bint dq, int n, double q):
    """The lowest harmonic, and the bytes of its coefficient and of every second one after it."""
    cdef Angular angular
    cdef Scratch scratch
    cdef vec* c
    open_scratch(&scratch)
    try:
        if not (
            solve_angular(&angular, odd, n, q, &scratch)
            and normalise_coefficients(&angular, &scratch)
        ):
            raise_failure(failure(&scratch))
        c = angular.c_q if dq else angular.c
        c[0] = c[0] * angular.symmetry.mass
        return angular.symmetry.first, (<char*>c)[:angular.size * sizeof(vec)]
    finally:
        close_scratch(&scratch)
