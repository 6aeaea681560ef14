# The radial function, as the wave's profile along the minor axis (DLMF 28.23.6-13).
#
# With y = 2 sqrt(q) sinh u and x = 2 sqrt(q) cosh u, a radial function is a multiple of
#     G(y) = sum A_m J_m(y)              or, for a class with a node on the minor axis,
#     x G(y), G = sum A_m m J_m(y) / y.
# For q > 0, v = pi/2 never lies in the angular function's evanescent zone, so the sum does not
# cancel. In the radial evanescent zone its largest terms all have one sign. It needs a single table
# of Bessel functions, and on a thin ellipse y stays small however large q grows.


cdef struct Profile:
    vec value  # G
    vec slope  # dG/dy


cdef inline Py_ssize_t highest_order(const Angular* angular) noexcept nogil:
    return angular.symmetry.first + 2 * angular.size - 1


cdef inline bint tabulate_for_profile(
    Bessel* bessel, const Angular* angular, vec y, bint second_kind, bint relative, Scratch* scratch
) noexcept nogil:
    """The table holds G's factor 1 / y, so that a sum cannot underflow unless its result does."""
    cdef vec gain = splat(1.0)
    if angular.symmetry.node_on_axis:
        gain = gain / y
    if second_kind:
        return tabulate_y(bessel, y, gain, highest_order(angular), scratch)
    return tabulate_j(bessel, y, gain, highest_order(angular), relative, scratch)


cdef inline Profile sum_profile(
    const Angular* angular, const vec* c, const Bessel* bessel
) noexcept nogil:
    """G and dG/dy from the coefficients c. Pass c_q for their q derivatives at fixed y."""
    cdef Py_ssize_t first = angular.symmetry.first, k
    cdef Py_ssize_t terms = min(angular.size, (bessel.top - first + 1) // 2)
    cdef const vec* j = bessel.of_order + first
    cdef vec value = splat(0.0), slope = value, m = splat(first), below, above
    if angular.symmetry.node_on_axis:
        below = (m - 1.0) * j[BEFORE_FIRST]
        for k in range(terms):
            above = (m + 1.0) * j[2 * k + 1]
            value = value + c[k] * (m * j[2 * k])
            slope = slope + c[k] * (below - above)
            below = above
            m = m + 2.0
        return Profile(value, 0.5 * slope)
    value = angular.symmetry.mass * c[0] * j[0]
    slope = angular.symmetry.mass * c[0] * (j[BEFORE_FIRST] - j[1])
    for k in range(1, terms):
        value = value + c[k] * j[2 * k]
        slope = slope + c[k] * (j[2 * k - 1] - j[2 * k + 1])
    return Profile(value, 0.5 * slope)


cdef inline vec axis_factor(const Angular* angular, const vec* c) noexcept nogil:
    """The series of the angular function at v = pi/2, or of its slope if it has a node there.

    Mc or Ms times this is G, or x G. It is positive for coefficients with the DLMF sign.
    """
    cdef vec total = splat(0.0)
    cdef Py_ssize_t k
    for k in range(angular.size - 1, -1, -1):
        total = c[k] * (
            harmonic(angular, k) if angular.symmetry.node_on_axis else mass(angular, k)
        ) - total
    return total * alternating(eigenvalue_index(angular))


cdef inline vec radial_potential(const Angular* angular, vec y) noexcept nogil:
    """V in the radial equation R'' + V R = 0, DLMF 28.20.1."""
    return y * y + (2.0 * angular.q - angular.lam)


cdef inline vec turning_y(const Angular* angular) noexcept nogil:
    """Where the radial function's evanescent zone ends, or zero if it has none."""
    return vsqrt(vmax(-radial_potential(angular, splat(0.0)), splat(0.0)))


cdef inline vec profile_curvature(const Angular* angular, vec y, Profile g) noexcept nogil:
    """x^2 d2G/dy2, from the radial equation and d/du = x d/dy."""
    cdef double node = angular.symmetry.node_on_axis
    return -(1.0 + 2.0 * node) * y * g.slope - (radial_potential(angular, y) + node) * g.value


cdef struct Radial:
    # A radial function R at one u, divided by cosh u if the class has a node on the minor axis.
    # D is the derivative in ln k at fixed u and foci, which is 2q d/dq.
    vec y
    Profile g, g_q
    vec r, r_u, d_r, d_r_u
    vec wronskian  # R_u DR - R DR_u, a positive multiple of the area integral of the mode squared


cdef inline void sum_value(
    Radial* radial, const Angular* angular, const Bessel* bessel, vec x, vec tanh_u
) noexcept nogil:
    """g, r and r_u, which need no q derivative."""
    radial.g = sum_profile(angular, angular.c, bessel)
    radial.r = radial.g.value
    radial.r_u = x * radial.g.slope + <double>angular.symmetry.node_on_axis * tanh_u * radial.r


cdef inline void sum_radial(
    Radial* radial, const Angular* angular, const Bessel* bessel, vec x, vec y, vec tanh_u
) noexcept nogil:
    cdef vec two_q = 2.0 * angular.q, tilt = <double>angular.symmetry.node_on_axis * tanh_u
    sum_value(radial, angular, bessel, x, tanh_u)
    cdef Profile g = radial.g, g_q = sum_profile(angular, angular.c_q, bessel)
    radial.y = y
    radial.g_q = g_q
    radial.d_r = y * g.slope + two_q * g_q.value
    radial.d_r_u = (
        x * (g.slope + two_q * g_q.slope) + tanh_u * profile_curvature(angular, y, g)
        + tilt * radial.d_r
    )
    radial.wronskian = radial.r_u * radial.d_r - radial.r * radial.d_r_u
