# Everything that can be asked about one root, and how much work each answer takes.

cpdef enum:
    KC_A, Q, ITERATIONS
    CHARACTERISTIC, SLOPE
    WALL_VALUE, WALL_TANGENTIAL, WALL_NORMAL
    WALL_VALUE_SLOPE, WALL_TANGENTIAL_SLOPE, WALL_NORMAL_SLOPE
    QUANTITY_COUNT

cdef enum:
    SOLVED, OUTSIDE_DOMAIN, NOT_CONVERGED, NO_MEMORY


cdef inline bint describe_roots(
    Search* search, int deepest, vec* values, Scratch* scratch
) noexcept nogil:
    """Fill values[0 : deepest + 1], which is indexed by quantity."""
    cdef WallIntegrals* integrals = <WallIntegrals*>&values[WALL_VALUE]
    cdef WallIntegrals* rates = <WallIntegrals*>&values[WALL_VALUE_SLOPE]
    values[KC_A] = search.x
    values[Q] = search.x * search.x * q_per_x2(search.aspect)
    values[ITERATIONS] = search.iterations
    if deepest < CHARACTERISTIC:
        return True
    if not settle(search, scratch):
        return False
    values[CHARACTERISTIC] = search.angular.lam
    values[SLOPE] = root_slope(search)
    if deepest < WALL_VALUE:
        return True
    return integrate_walls(
        search, integrals, rates if deepest >= WALL_VALUE_SLOPE else NULL, scratch
    )


cdef inline mask past_q_limit(vec x, vec aspect) noexcept nogil:
    return less(splat(MAX_Q * (1.0 + DOMAIN_SLACK)), x * x * q_per_x2(aspect))


cdef inline int failure(const Scratch* scratch) noexcept nogil:
    return NO_MEMORY if scratch.exhausted else NOT_CONVERGED


cdef inline int raise_failure(int status) except -1 nogil:
    with gil:
        if status == NO_MEMORY:
            raise MemoryError("no memory left for the Mathieu recurrences")
        raise RuntimeError("a Mathieu eigenvalue or root did not converge; please report the call")


cdef int solve_posed(Search* search, int deepest, vec* values, Scratch* scratch) noexcept nogil:
    """Find and describe the posed roots from the guesses in x. Return a status.

    With OUTSIDE_DOMAIN, x is past the limit in the lanes at fault. With NOT_CONVERGED, those
    lanes have no iterations.
    """
    cdef vec floor = lowest_possible_root(search)
    if any_of(past_q_limit(floor, search.aspect)):
        search.x = floor
        return OUTSIDE_DOMAIN
    if not (find_roots(search, scratch) and describe_roots(search, deepest, values, scratch)):
        search.iterations = splat(0.0)
        return failure(scratch)
    if any_of(equal(search.iterations, splat(0.0))):
        return NOT_CONVERGED
    return OUTSIDE_DOMAIN if any_of(past_q_limit(search.x, search.aspect)) else SOLVED


cdef inline int solve_single(
    int family, double n, double p, double shape, bint is_u0, int deepest, vec* values
) noexcept nogil:
    """One root, from an aspect or from u0, with the domain checked and memory of its own."""
    cdef Search search
    cdef Scratch scratch
    cdef vec aspect = splat(shape), q_scale = aspect
    if not shape > 0.0:
        return OUTSIDE_DOMAIN
    if is_u0:
        aspect = aspect_from_u0(aspect, &q_scale)
    if not in_domain(family, n, p, lane(aspect, 0)):
        return OUTSIDE_DOMAIN
    pose(&search, family, splat(n), splat(p), aspect)
    search.x = splat(0.0)
    open_scratch(&scratch)
    cdef int status = solve_posed(&search, deepest, values, &scratch)
    close_scratch(&scratch)
    if is_u0 and status == SOLVED:
        values[Q] = values[KC_A] * values[KC_A] * q_scale
    return status
