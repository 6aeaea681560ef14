# The Fourier coefficients of 1/l, from complete elliptic integrals.
#
# With a = 1 the wall's line element is l dv, where l^2 = sin^2 v + aspect^2 cos^2 v.

from libc.math cimport erfc


cdef inline vec landen_ratio(vec aspect) noexcept nogil:
    """t in l = (1 + aspect) |1 - t exp(2iv)| / 2. The floor keeps t^j / t defined on the circle."""
    return vmax((1.0 - aspect) / (1.0 + aspect), splat(1e-30))


cdef void tabulate_inverse_length(vec* table, vec aspect, Py_ssize_t top) noexcept nogil:
    """The means of cos(2jv) / l for j = 0 to top.

    They are Laplace coefficients, whose three-term recurrence is written here in differences, to
    keep its digits as t -> 1. They obey
    e[j] = e[j-1] - 2j gap table[j], where e[j] = (2j + 1) (table[j] - table[j+1]) and
    gap = (1 - t)^2 / t. They fall like t^j, so the recurrence is stable downward. On a thin ellipse
    that needs 9 / aspect steps to forget its start; there it runs upward, and loses a factor t^-j.
    """
    cdef vec t = landen_ratio(aspect), gap = 2.0 * aspect / (1.0 + aspect)
    gap = gap * gap / t
    cdef mask upward = less(aspect * (top + 8.0), splat(1.0))

    # The arithmetic-geometric mean gives K and E, DLMF 19.8.5-6.
    cdef vec mean = splat(1.0), geometric = aspect, half_gap
    cdef vec e_over_k = 0.5 * (1.0 + aspect * aspect)
    cdef double weight = 1.0
    while any_of(less(1e-15 * mean, mean - geometric)):
        half_gap = 0.5 * (mean - geometric)
        geometric = vsqrt(mean * geometric)
        mean = mean - half_gap
        e_over_k = e_over_k - weight * half_gap * half_gap
        weight *= 2.0
    table[0] = splat(2.0) / (mean + geometric)

    cdef vec e = splat(0.0), ratio
    cdef Py_ssize_t j
    if not all_of(upward):
        # Start so far out that t^(2 steps) < 1e-16. The floor below avoids slow subnormals.
        for j in range(top + 2 + <Py_ssize_t>highest(
            where(invert(upward), 9.5 * (1.0 - aspect * aspect) / aspect + 6.0)
        ), 0, -1):
            e = e + 2.0 * j * gap
            ratio = splat(2.0 * j - 1.0) / (e + (2.0 * j - 1.0))
            e = e * ratio
            if j <= top:
                table[j] = ratio
        for j in range(1, top + 1):
            table[j] = where(less(splat(1e-100), table[j - 1]), table[j] * table[j - 1])
    if any_of(upward):
        ratio = table[0]
        e = 2.0 * table[0] * (e_over_k - aspect * aspect) / (1.0 - aspect * aspect)
        for j in range(1, top + 1):
            ratio = ratio - e / splat(2.0 * j - 1.0)
            e = e - 2.0 * j * gap * ratio
            table[j] = choose(upward, ratio, table[j])


cdef void differentiate_inverse_length(
    vec* rate, const vec* table, vec aspect, Py_ssize_t top
) noexcept nogil:
    """The table's derivative in aspect, up to top - 1: an identity of Laplace coefficients."""
    cdef vec t = landen_ratio(aspect), over_t = splat(1.0) / t, scale = splat(-0.5) / aspect
    cdef vec shrink = 2.0 * aspect / (1.0 + aspect)
    cdef Py_ssize_t j
    for j in range(top):
        rate[j] = scale * (
            (shrink * (<double>j * over_t - (j + 1.0)) + shrink) * table[j]
            + (2.0 * j + 1.0) * (table[j] - table[j + 1])
        )


cdef inline double tapered_length(double distance) noexcept nogil:
    """With this many terms, taper() changes 1/l by rounding alone at this distance from v = 0.

    Its kernel falls as exp(-(top distance / 12)^2), which is 4e-18 where the product is 76.
    """
    return 76.0 / distance


cdef void taper(vec* table, Py_ssize_t top) noexcept nogil:
    """Fade the terms out by `top`, which smooths the peaks of 1/l. erfc(6) is below rounding."""
    cdef Py_ssize_t j
    for j in range(top + 2):
        table[j] = table[j] * (0.5 * erfc(12.0 * j / top - 6.0))
