# What the search needs to find a zero in u or in v, with q and the angular problem settled.
#
# The radial unknown is y. The angular one is the angle t from the middle of the zone where the
# function oscillates: from v = pi/2, or from v = 0 if q < 0. By DLMF 28.2.34-37, either way
#     S'' + (lam + 2|q| - 4|q| sin^2 t) S = 0.
# S takes the place of R, and its WKB phase is an elliptic integral of the second kind.

cdef extern from *:
    """
    /* V is known to this share of |lam| + 2q, with a wide margin. */
    #define POTENTIAL_ROUNDING 2e-14
    /* Keeps the angular phase's elliptic integrals off their singularities. */
    #define TURNING_MARGIN 1e-9
    """
    const double POTENTIAL_ROUNDING, TURNING_MARGIN


cdef inline vec peak_potential(const Angular* angular) noexcept nogil:
    """The angular V at t = 0."""
    return angular.lam + 2.0 * vabs(angular.q)


cdef inline vec central_phase(const Angular* angular) noexcept nogil:
    """S goes as cos(phase), so this is -pi/2 where it has a node at t = 0."""
    cdef mask has_node = is_odd_about(angular, invert(less(angular.q, splat(0.0))))
    return where(has_node, splat(-0.5 * M_PI))


cdef Bracket begin_along_angle(Search* search) noexcept nogil:
    """The phase is concave, so its tangent at t = 0 errs low, where Newton cannot overshoot."""
    cdef const Angular* angular = &search.angular
    cdef vec peak = peak_potential(angular)
    cdef vec sine2 = peak / vmax(4.0 * vabs(angular.q), peak)
    search.x = (target_phase(search) - central_phase(angular)) / vsqrt(peak)
    return Bracket(0.999 * search.x, each_lane(asin, vsqrt(sine2)))


cdef Bracket begin_along_y(Search* search) noexcept nogil:
    """With t^2 = y^2 - depth, the phase is the integral of t^2 / (x y) over t, or more.

    Past the turning point it grows as t^3, then as t^2, and at last as t. The guess joins the
    three, and errs high, from where Newton's method on the convex phase cannot overshoot.
    """
    cdef const Angular* angular = &search.angular
    cdef vec sigma = 2.0 * angular.q - angular.lam, zero = splat(0.0), depth = vmax(-sigma, zero)
    cdef vec turning = turning_y(angular), turning_x = vsqrt(depth + 4.0 * angular.q)
    cdef vec action = target_phase(search) + 0.25 * M_PI
    if angular.symmetry.odd:
        action = action + where(less(zero, sigma), splat(0.25 * M_PI))
    cdef vec t = action + vmax(
        rough_cbrt(3.0 * action * turning * turning_x), vsqrt(2.0 * action * turning_x)
    )
    # Where Mc or Ms oscillates from u = 0 on, the phase's tangent there is a bound too.
    t = choose(less(zero, sigma), vmin(t, action * turning_x / vsqrt(vabs(sigma))), t)
    if not (search.tm or angular.symmetry.odd):
        # As the evanescent zone closes, Mc' goes as depth u - 4q u^3 / 3.
        t = choose(equal(rank_from_origin(search), splat(1.0)), vmin(t, vsqrt(2.0 * depth)), t)
    search.x = vsqrt(t * t + depth)
    t = action + M_PI * (1.0 + 0.5 * turning_x)
    return Bracket(turning, vmax(vsqrt(t * t + depth), 2.0 * search.x))


cdef inline Bracket begin_at_fixed_q(Search* search) noexcept nogil:
    return begin_along_y(search) if search.unknown == ALONG_Y else begin_along_angle(search)


cdef void evaluate_along_angle(Search* search) noexcept nogil:
    """Signed as R is: with the DLMF's coefficients, it is positive just past t = 0."""
    cdef const Angular* angular = &search.angular
    cdef mask from_axis = invert(less(angular.q, splat(0.0)))
    cdef vec along = each_lane(cos, search.x), across = each_lane(sin, search.x)
    cdef vec cosine = choose(from_axis, across, along), sine = choose(from_axis, along, across)
    cdef vec sign = choose(from_axis, alternating(eigenvalue_index(angular)), splat(1.0))
    search.wall.r = sign * sum_angular(angular, angular.c, cosine, sine, False)
    search.wall.r_u = choose(from_axis, -sign, sign) * sum_angular(
        angular, angular.c, cosine, sine, True
    )
    search.potential = peak_potential(angular) - 4.0 * vabs(angular.q) * across * across


cdef bint evaluate_at_fixed_q(Search* search, Scratch* scratch) noexcept nogil:
    cdef const Angular* angular = &search.angular
    cdef Radial* wall = &search.wall
    cdef vec x, stretch = search.x  # the argument's derivative in the unknown's logarithm
    scratch.work += angular.size
    if search.unknown == ALONG_ANGLE:
        evaluate_along_angle(search)
    else:
        x = vsqrt(search.x * search.x + 4.0 * angular.q)
        stretch = search.x / x
        if not tabulate_for_profile(&search.bessel, angular, search.x, False, False, scratch):
            return False
        sum_value(wall, angular, &search.bessel, x, stretch)
        search.potential = radial_potential(angular, search.x)
    wall.wronskian = stretch * (wall.r_u * wall.r_u + search.potential * wall.r * wall.r)
    return True


cdef Phase phase_at_fixed_q(const Search* search) noexcept nogil:
    cdef const Angular* angular = &search.angular
    cdef vec unknown = search.x, rate = unknown * vsqrt(vmax(search.potential, splat(0.0)))
    if search.unknown == ALONG_Y:
        return Phase(
            radial_phase(angular, unknown).value, rate / vsqrt(unknown * unknown + 4.0 * angular.q)
        )
    cdef vec peak = peak_potential(angular), sine = each_lane(sin, unknown)
    cdef vec four_q = vmax(4.0 * vabs(angular.q), TURNING_MARGIN * peak), turning2 = peak / four_q
    cdef Moments moments = elliptic_moments(
        vmin(sine * sine, (1.0 - TURNING_MARGIN) * vmin(turning2, splat(1.0))), splat(-1.0),
        -turning2,
    )
    return Phase(
        central_phase(angular) + vsqrt(four_q) * (turning2 * moments.zeroth - moments.second), rate
    )


cdef inline vec lam_noise(const Search* search) noexcept nogil:
    """The relative step in y that the rounding of lam can cause.

    It matters only to the first zero of Mc', where that runs into u = 0.
    """
    cdef const Angular* angular = &search.angular
    return POTENTIAL_ROUNDING * (vabs(angular.lam) + 2.0 * angular.q) / vabs(search.potential)
