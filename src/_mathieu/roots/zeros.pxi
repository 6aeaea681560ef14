# The zeros of the Mathieu functions in their argument, by rank.


cdef bint find_zeros(const Function* function, vec p, vec* result, Scratch* scratch) noexcept nogil:
    """The p-th zero in u, or in v.

    An angular function has eigenvalue_index() zeros between 0 and pi/2, and p must be one of
    them. They are counted from pi/2, or from 0 if q < 0.
    """
    cdef Search search
    cdef mask missing = is_nan(p)
    cdef vec q = function.angular.q, found
    search.unknown = ALONG_Y if function.kind == RADIAL_ZERO else ALONG_ANGLE
    search.tm = not function.d_argument
    search.angular = function.angular
    search.p = choose(missing, splat(1.0), p)
    if not find_roots(&search, scratch) or any_of(equal(search.iterations, splat(0.0))):
        return False
    if search.unknown == ALONG_Y:
        # A last step that is all noise must not end in the evanescent zone.
        found = each_lane(asinh, vmax(search.x, turning_y(&search.angular)) / (2.0 * vsqrt(q)))
    else:
        found = choose(less(q, splat(0.0)), search.x, 0.5 * M_PI - search.x)
    result[0] = choose(missing, splat(NAN), found)
    return True
