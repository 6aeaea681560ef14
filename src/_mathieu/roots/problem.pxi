# The root problem: its state, and what is known of a root before any search.
#
# A mode's unknown is x = kc a at a given aspect, in which the circle is an ordinary point. The same
# search finds a function's zeros at a given q, for which fixed_q.pxi has the counterparts of what
# follows.

cdef enum:
    # What the search moves: kc a, or y, or the angle from the middle of the angular function.
    ALONG_KC, ALONG_Y, ALONG_ANGLE


cdef struct Search:
    int unknown
    bint tm         # a zero of the function rather than of its slope
    vec p, aspect
    vec x           # a guess going in, and the root coming out
    vec lam_guess   # to go with that guess, or NaN
    vec iterations  # Newton steps to convergence, or zero if there was none
    vec evaluated   # the x to which the following belong
    Angular angular
    Bessel bessel
    Radial wall
    vec potential   # V in R'' + V R = 0


cdef struct Bracket:
    vec low, high


cdef inline void set_problem(Search* search, int family, vec n, vec p, vec aspect) noexcept nogil:
    """All lanes of n must be even, or all odd."""
    search.unknown = ALONG_KC
    search.tm = family & FAMILY_TM
    search.angular.symmetry = symmetry_of(family & FAMILY_ODD, n)
    search.angular.n = n
    search.p = p
    search.aspect = aspect
    search.lam_guess = splat(NAN)


cdef inline vec q_per_x2(vec aspect) noexcept nogil:
    return 0.25 * (1.0 - aspect) * (1.0 + aspect)


cdef inline vec rank_from_origin(const Search* search) noexcept nogil:
    """The rank with a peak at the origin counted.

    q = 0 is a root of eTE with n = 0, but not a mode. At a given q, Mc has a peak at u = 0 unless
    it is evanescent there.
    """
    cdef const Angular* angular = &search.angular
    if search.tm or angular.symmetry.odd:
        return search.p
    if search.unknown == ALONG_KC:
        return search.p + where(equal(angular.n, splat(0.0)), splat(1.0))
    return search.p + where(at_most(angular.lam, 2.0 * angular.q), splat(1.0))


cdef inline vec target_phase(const Search* search) noexcept nogil:
    """R goes as cos(phase), so its zeros lie at odd multiples of pi/2 and its slope's between."""
    return M_PI * (rank_from_origin(search) - (0.5 if search.tm else 1.0))


cdef inline vec strip_phase(const Search* search) noexcept nogil:
    """The limit of kc b on a thin ellipse, where the wave bounces between two parallel walls."""
    return target_phase(search) + (0.5 * M_PI if search.angular.symmetry.odd else 0.0)


cdef inline vec lowest_possible_root(const Search* search) noexcept nogil:
    """The ellipse fits in a strip, and its wall lies beyond the turning point, where x >= n.

    The factor keeps a root strictly inside the bracket.
    """
    return vmax(0.999 * search.angular.n, (strip_phase(search) - 0.5 * M_PI) / search.aspect)


cdef inline vec highest_possible_root(const Search* search) noexcept nogil:
    """An empirical bound. Over the whole domain, each order adds between 1 and 1.62 to a root."""
    return (strip_phase(search) + 2.0 * M_PI) / search.aspect + 2.0 * search.angular.n


cdef inline vec estimate_root(const Search* search) noexcept nogil:
    """An empirical blend of the thin ellipse's and the circle's limits, typically within 5 %.

    For high n it errs upward, from where Newton's method on the convex phase cannot overshoot.
    """
    cdef vec n = search.angular.n, aspect = search.aspect
    cdef vec half = splat(-0.5 if search.angular.symmetry.odd else 0.5)
    cdef vec across = strip_phase(search) / aspect
    cdef vec along = n + choose(less(splat(0.0), across), half, splat(0.25))
    cdef vec balance = (along - across) / (along + across)
    return across + along * (1.25 + 0.321 * (1.0 - aspect * vsqrt(aspect)) * balance)
