# How many roots lie below a given x, without finding any.
#
# The phase estimate gives the nearest root, and the sign of the residual shows on which side of it
# x lies. So the count is exact unless x is a root to within rounding.


cdef bint count_roots(Search* search, vec x, vec* count, Scratch* scratch) noexcept nogil:
    """After set_problem(), whose p is not used."""
    start_at(search, x)
    if not (
        find_characteristic(&search.angular, SETTLED_CHARACTERISTIC, scratch)
        and evaluate(search, 0.0, scratch)
    ):
        return False
    cdef vec phase = radial_phase(&search.angular, search.wall.y).value
    search.p = splat(0.0)
    search.p = vmax(nearest_integer((phase - target_phase(search)) * (1.0 / M_PI)), splat(1.0))
    cdef vec offset = phase - target_phase(search)
    cdef vec side = choose(is_in_window(offset), newton_step(search).residual, offset)
    count[0] = search.p - where(invert(is_above_root(search, side)), splat(1.0))
    return True
