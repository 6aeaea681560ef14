# Everything that can be asked about one root, and how much work each answer takes.

cdef enum:
    # How far to go once the root is found. Each depth includes those before it.
    ROOT_ALONE = 0
    AT_THE_ROOT = 1
    WITH_WALLS = 2
    WITH_WALL_SLOPES = 3


cdef inline int depth_of(int quantity) noexcept nogil:
    if quantity in (WALL_VALUE_SLOPE, WALL_TANGENTIAL_SLOPE, WALL_NORMAL_SLOPE):
        return WITH_WALL_SLOPES
    if quantity in (WALL_VALUE, WALL_TANGENTIAL, WALL_NORMAL):
        return WITH_WALLS
    if quantity in (CHARACTERISTIC, SLOPE, NEWTON_GAIN, OVERLAP, CENTRE):
        return AT_THE_ROOT
    return ROOT_ALONE


cdef inline bint describe_roots(
    Search* search, int depth, vec* values, Scratch* scratch
) noexcept nogil:
    """Fill `values`, which is indexed by quantity, with all but q down to this depth."""
    cdef WallIntegrals integrals, rates
    values[KC_A] = search.x
    values[ITERATIONS] = search.iterations
    values[LAST_CHARACTERISTIC] = search.angular.lam
    if depth == ROOT_ALONE:
        return True
    if not settle(search, scratch):
        return False
    values[CHARACTERISTIC] = search.angular.lam
    values[SLOPE] = root_slope(search)
    values[NEWTON_GAIN] = newton_gain(search)
    values[OVERLAP] = uniform_overlap(search)
    values[CENTRE] = squared_centre(search)
    if depth == AT_THE_ROOT:
        return True
    if not integrate_walls(
        search, &integrals, &rates if depth == WITH_WALL_SLOPES else NULL, scratch
    ):
        return False
    values[WALL_VALUE] = integrals.value
    values[WALL_TANGENTIAL] = integrals.tangential
    values[WALL_NORMAL] = integrals.normal
    if depth == WITH_WALL_SLOPES:
        values[WALL_VALUE_SLOPE] = rates.value
        values[WALL_TANGENTIAL_SLOPE] = rates.tangential
        values[WALL_NORMAL_SLOPE] = rates.normal
    return True


cdef inline mask past_q_limit(vec x, vec aspect) noexcept nogil:
    return less(splat(MAX_Q * (1.0 + DOMAIN_SLACK)), x * x * q_per_x2(aspect))


cdef int solve_problem(Search* search, int depth, vec* values, Scratch* scratch) noexcept nogil:
    """Find and describe the roots from the guesses in x. Return a status."""
    cdef vec floor = lowest_possible_root(search)
    if any_of(past_q_limit(floor, search.aspect)):
        search.x = floor
        return OUTSIDE_DOMAIN
    if not (find_roots(search, scratch) and describe_roots(search, depth, values, scratch)):
        search.iterations = splat(0.0)
        return failure(scratch)
    if any_of(equal(search.iterations, splat(0.0))):
        return NOT_CONVERGED
    return OUTSIDE_DOMAIN if any_of(past_q_limit(search.x, search.aspect)) else SOLVED


cdef inline int solve_from_seed(
    Search* search, bint is_seeded, const vec* gain, int depth, vec* values, Scratch* scratch
) noexcept nogil:
    """As solve_problem(). With a seed in x and lam_guess, one step is tried first."""
    if is_seeded:
        search.angular.lam = search.lam_guess
        if polish_roots(search, gain if depth == ROOT_ALONE else NULL, scratch) and describe_roots(
            search, depth, values, scratch
        ):
            return OUTSIDE_DOMAIN if any_of(past_q_limit(search.x, search.aspect)) else SOLVED
    return solve_problem(search, depth, values, scratch)


cdef inline vec lanes_at_fault(const Search* search, int status) noexcept nogil:
    """1 in the lanes for which solve_problem() gave this status, and 0 in the rest."""
    if status == OUTSIDE_DOMAIN:
        return where(past_q_limit(search.x, search.aspect), splat(1.0))
    return where(equal(search.iterations, splat(0.0)), splat(1.0))
