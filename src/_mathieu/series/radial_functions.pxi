# Mc and Ms of both kinds, DLMF 28.20(iv), and Ce and Se, DLMF 28.20(ii).
#
# Each is a series of Bessel functions where that keeps its digits, and follows a path elsewhere.

cdef extern from *:
    """
    /* The series divide by y, so u stays above this. An odd result is linear below it. */
    #define LEAST_U 1e-100
    /* Below this q, the mixed derivative of Mc_0 of the second kind needs an outward path. */
    #define FLAT_SLOPE_Q 0.1
    """
    const double LEAST_U, FLAT_SLOPE_Q


cdef struct RadialFunction:
    bint with_q                # whether the jets' q derivatives are wanted
    vec axis, axis_rate        # axis_factor(), and its logarithmic q derivative
    vec joining, joining_rate  # Ce / Mc or Se / Ms, likewise
    vec anchor                 # the y below which the second kind follows the path


cdef inline void prepare_series(
    RadialFunction* function, const Angular* angular, bint with_q
) noexcept nogil:
    function.with_q = with_q
    function.axis = axis_factor(angular, angular.c)
    function.axis_rate = axis_factor(angular, angular.c_q) / function.axis


cdef bint sum_series(
    const RadialFunction* function, const Angular* angular, bint with_y, vec y, Jet* jet,
    Scratch* scratch,
) noexcept nogil:
    """Mc or Ms at y > 0, from J or else from Y. The jet's q derivatives are times 2q."""
    cdef Bessel bessel
    cdef Radial radial
    cdef vec x = vsqrt(y * y + 4.0 * angular.q)
    cdef bint evanescent = any_of(less(radial_potential(angular, y), splat(0.0)))
    if not tabulate_for_profile(&bessel, angular, y, with_y, evanescent, scratch):
        return False
    sum_radial(&radial, angular, &bessel, x, y, y / x)
    cdef vec scale = splat(1.0) / function.axis, growth = -2.0 * angular.q * function.axis_rate
    if angular.symmetry.node_on_axis:
        scale = scale * x
        growth = growth + 1.0
    jet[0] = Jet(
        scale * radial.r, scale * radial.r_u,
        scale * (radial.d_r + growth * radial.r), scale * (radial.d_r_u + growth * radial.r_u),
    )
    return True


cdef inline vec scaled_sinh(const Angular* angular, vec u) noexcept nogil:
    """y at |u|."""
    return 2.0 * vsqrt(angular.q) * vsinh(vmax(vabs(u), splat(LEAST_U)))


cdef inline bint first_kind(
    const RadialFunction* function, const Angular* angular, vec u, Jet* jet, Scratch* scratch
) noexcept nogil:
    """At |u|."""
    if not sum_series(function, angular, False, scaled_sinh(angular, u), jet, scratch):
        return False
    if function.with_q:
        jet[0] = per_unit_q(jet[0], 2.0 * angular.q)
    return True


cdef Jet first_kind_at_zero_q(const Angular* angular, vec u) noexcept nogil:
    """The limit at u > 0, from the leading terms of the Bessel products in DLMF 28.24.

    Those are 1 - q cosh(2u) / 2 for n = 0, and otherwise 2 (sqrt(q) / 2)^n / n! times cosh(nu) or
    sinh(nu).
    """
    cdef vec n = angular.n, zero = splat(0.0), sinh2 = vsinh(2.0 * u)
    cdef vec cosh2 = 1.0 + 2.0 * vsinh(u) * vsinh(u)
    cdef vec factor = choose(
        equal(n, splat(1.0)), splat(INFINITY),
        choose(equal(n, zero), splat(-0.5), where(equal(n, splat(2.0)), splat(0.25))),
    )
    return Jet(
        where(equal(n, zero), splat(1.0)), zero,
        factor * (sinh2 if angular.symmetry.odd else cosh2),
        2.0 * factor * (cosh2 if angular.symmetry.odd else sinh2),
    )


cdef bint second_kind(
    const RadialFunction* function, Path* path, const Angular* angular, vec u, Jet* jet,
    Scratch* scratch,
) noexcept nogil:
    """At u >= 0: from the path in the lanes that it covers, and from the series in the rest."""
    cdef vec y = scaled_sinh(angular, u)
    cdef mask on_path = less(y, function.anchor)
    cdef Jet marched
    if not all_of(on_path):
        if not sum_series(function, angular, True, vmax(y, function.anchor), jet, scratch):
            return False
        if function.with_q:
            jet[0] = per_unit_q(jet[0], 2.0 * angular.q)
    if any_of(on_path):
        if not follow_path(path, choose(on_path, u, path.origin), &marched, scratch):
            return False
        marched = scaled_jet(
            per_unit_q(marched, path.unit) if function.with_q else marched, 1.0 / PATH_SCALE
        )
        jet[0] = marched if all_of(on_path) else choose_jet(on_path, marched, jet[0])
    return True


cdef bint prepare_second_kind(
    RadialFunction* function, Path* path, const Angular* angular, bint du, bint dq, Scratch* scratch
) noexcept nogil:
    """Start a path inward from where the series holds: Y_m(y) is bounded for every m in it."""
    cdef vec zero = splat(0.0), two_q = 2.0 * angular.q
    cdef Jet start, first, centre
    function.anchor = splat(highest_order(angular))
    if not sum_series(function, angular, True, function.anchor, &start, scratch):
        return False
    cdef vec outer = each_lane(asinh, function.anchor / (2.0 * vsqrt(angular.q)))
    cdef vec steepest = vsqrt(vmax(
        vabs(radial_potential(angular, zero)), vabs(radial_potential(angular, function.anchor))
    ))
    begin_path(path, radial_equation(angular), outer, zero, steepest, start, dq, two_q)
    cdef mask flat = equal(angular.n, zero) & less(angular.q, splat(FLAT_SLOPE_Q))
    if not (du and dq and any_of(flat)):
        return True

    # Here the slope is 2 / pi + O(q log q), so its q derivative shrinks inward, and drowns in the
    # path's rounding. Go outward instead, from the slope at u = 0 that the Wronskian gives.
    if not (
        first_kind(function, angular, zero, &first, scratch)
        and second_kind(function, path, angular, zero, &centre, scratch)
    ):
        return False
    centre.slope = splat(2.0 / M_PI) / first.value
    centre.slope_q = -centre.slope * first.value_q / first.value
    begin_path(
        path, radial_equation(angular), where(invert(flat), outer), where(flat, outer), steepest,
        choose_jet(flat, centre, start), dq, choose(flat, splat(1.0), two_q),
    )
    return True


cdef inline vec asked_part(Jet jet, bint du, bint dq) noexcept nogil:
    if dq:
        return jet.slope_q if du else jet.value_q
    return jet.slope if du else jet.value


cdef bint reflect_second_kind(
    const RadialFunction* function, Path* path, const Angular* angular, vec u, bint du, bint dq,
    vec* result, Scratch* scratch,
) noexcept nogil:
    """Turn the result at |u| into that at u, in the lanes where u is negative.

    The second kind is a multiple of the first, which is even for Mc and odd for Ms, plus a solution
    of the other parity. The value or the slope at u = 0 gives the multiple.
    """
    cdef bint odd = angular.symmetry.odd
    cdef vec zero = splat(0.0)
    cdef Jet first, first_at_zero, second_at_zero
    if not (
        first_kind(function, angular, u, &first, scratch)
        and first_kind(function, angular, zero, &first_at_zero, scratch)
        and second_kind(function, path, angular, zero, &second_at_zero, scratch)
    ):
        return False
    cdef vec norm = asked_part(first_at_zero, odd, False)
    cdef vec multiple = asked_part(second_at_zero, odd, dq)
    cdef vec shape = asked_part(first, du, False) / norm, share = multiple * shape
    if dq:
        share = share + asked_part(second_at_zero, odd, False) * (
            (asked_part(first, du, True) - shape * asked_part(first_at_zero, odd, True)) / norm
        )
    cdef vec reflected = 2.0 * share - result[0]
    # Past the range of a double the share is the larger term, and sets the sign.
    reflected = choose(
        is_nan(reflected), INFINITY * sign_of(multiple) * sign_of(asked_part(first, du, False)),
        reflected,
    )
    result[0] = choose(less(u, zero), -reflected if odd != du else reflected, result[0])
    return True


cdef bint prepare_modified(
    RadialFunction* function, Path* path, const Angular* angular, bint dq, Scratch* scratch
) noexcept nogil:
    """Take ce(0) or se'(0) from the tail, as the size of Ce or Se, and start a path outward."""
    cdef bint odd = angular.symmetry.odd
    cdef vec zero = splat(0.0)
    cdef Tail tail
    cdef Jet jet
    locate_tail(&tail, angular)
    if not march_tail(&tail, path, angular, odd, dq, scratch):
        return False
    cdef vec size = where(equal(path.origin, zero), tail.scale * (PATH_SCALE * TAIL_SEED))

    if not sum_series(function, angular, False, scaled_sinh(angular, zero), &jet, scratch):
        return False
    cdef vec centre = asked_part(jet, odd, False)
    function.joining = size / centre
    # Where Mc(0) underflows, Ce is infinite and only its sign is at stake. Mc(0) ~ q^(n/2) there.
    function.joining_rate = tail.scale_rate - choose(
        less(zero, centre), asked_part(jet, odd, True) / centre, angular.n
    ) / (2.0 * angular.q)

    cdef vec reach = turning_y(angular)
    begin_path(
        path, radial_equation(angular), zero,
        vmin(each_lane(asinh, reach / (2.0 * vsqrt(angular.q))), splat(MAX_U)),
        vsqrt(vabs(radial_potential(angular, zero))),
        initial_jet(in_every_lane(odd), size, size * tail.scale_rate if dq else zero), dq,
        splat(1.0),
    )
    return True


cdef bint evaluate_modified(
    const RadialFunction* function, Path* path, const Angular* angular, vec u, bint du, bint dq,
    vec* result, Scratch* scratch,
) noexcept nogil:
    """At u > 0: from the path in the evanescent zone, and from the first kind beyond it."""
    cdef mask on_path = at_most(radial_potential(angular, scaled_sinh(angular, u)), splat(0.0))
    cdef vec value = u
    cdef Jet jet
    if not all_of(on_path):
        if not first_kind(function, angular, u, &jet, scratch):
            return False
        value = asked_part(jet, du, dq)
        if dq:
            value = value + function.joining_rate * asked_part(jet, du, False)
        value = value * function.joining
    if any_of(on_path):
        if not follow_path(path, where(on_path, u), &jet, scratch):
            return False
        value = choose(on_path, asked_part(jet, du, dq) / splat(PATH_SCALE), value)
    result[0] = value
    return True
