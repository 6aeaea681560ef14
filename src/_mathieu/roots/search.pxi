# The root search: Newton's method on the Pruefer angle at the wall, inside a bracket.
#
# The angle has the tangent R_u / (R sqrt V) or its inverse. Its derivative in ln k is the Wronskian
# of radial.pxi over the squared amplitude, so a step needs no second derivative. At a given q, the
# place of the zero stands for the wall.

cdef enum:
    FREE_NEWTON_STEPS = 20  # after these, every second step bisects, in case Newton is stuck

cdef extern from *:
    """
    /* The phase estimate errs by 0.15 pi, so within this of a target it sees no other root. */
    #define PHASE_WINDOW (0.6 * M_PI)
    /* Newton's step is trusted up to this squared tangent, about a radian from the root. */
    #define TRUSTED_TANGENT2 4.0
    /* A step that moves the phase by less than this, from inside the window, stays inside. */
    #define SHORT_STEP 0.5
    /* While the root is far, lam need only be within this share of the eigenvalues' spacing: its
       correction then leaves an error of the square, 2e-5. */
    #define ROUGH_CHARACTERISTIC 4e-3
    /* That square, times this empirical factor, bounds the relative shift of the root. */
    #define SHIFT_PER_SQUARE 30.0
    /* Half a unit in the last place, for a root. */
    #define ROOT_ROUNDING 1e-16
    /* A correction to lam of this share of |lam| + 2q is the rounding of an interpolated seed. */
    #define SEED_ROUNDING 6e-16
    /* Past this relative change of q, a fresh estimate of lam beats its tangent; empirical. */
    #define TANGENT_REACH 0.2
    """
    const double PHASE_WINDOW, TRUSTED_TANGENT2, SHORT_STEP, ROUGH_CHARACTERISTIC, SHIFT_PER_SQUARE
    const double ROOT_ROUNDING, SEED_ROUNDING, TANGENT_REACH


cdef struct Step:
    vec size      # relative to x
    vec residual  # rises through zero at the root
    mask trusted  # the phase is within about a radian of a root whose rank has the right parity


cdef inline bint evaluate(Search* search, double rounding, Scratch* scratch) noexcept nogil:
    """Finish an evaluation at x, once the angular problem is factorised.

    A correction to lam below `rounding` is not carried into the coefficients.
    """
    if is_at_rounding(&search.angular, rounding):
        search.angular.lam = search.angular.lam + search.angular.correction
    else:
        apply_correction(&search.angular)
    differentiate(&search.angular)
    search.evaluated = search.x
    cdef vec y = search.x * search.aspect
    if not tabulate_for_profile(&search.bessel, &search.angular, y, False, False, scratch):
        return False
    sum_radial(&search.wall, &search.angular, &search.bessel, search.x, y, search.aspect)
    search.potential = radial_potential(&search.angular, y)
    return True


cdef inline bint evaluate_roughly(Search* search, Scratch* scratch) noexcept nogil:
    """At x, with lam no better than the search needs while the root is far."""
    if search.unknown != ALONG_KC:
        return evaluate_at_fixed_q(search, scratch)
    return find_characteristic(&search.angular, ROUGH_CHARACTERISTIC, scratch) and evaluate(
        search, 0.0, scratch
    )


cdef inline Phase estimate_phase(const Search* search) noexcept nogil:
    if search.unknown != ALONG_KC:
        return phase_at_fixed_q(search)
    return radial_phase(&search.angular, search.wall.y)


cdef inline Step newton_step(const Search* search) noexcept nogil:
    """Newton's step on the Pruefer angle, which no normalisation of R affects."""
    cdef const Radial* wall = &search.wall
    cdef vec sign = dlmf_sign(&search.angular) * alternating(rank_from_origin(search))
    cdef vec stiffness = vabs(search.potential) + 1.0
    cdef vec residual, partner, sine2, cosine2
    if search.tm:
        residual = sign * wall.r
        partner = sign * wall.r_u
        sine2 = stiffness * residual * residual
        cosine2 = partner * partner
    else:
        residual = sign * wall.r_u
        partner = -sign * wall.r
        sine2 = residual * residual
        cosine2 = stiffness * partner * partner
    # The step on the angle's tangent t, times (1 + t^2) atan(t) / t in Pade's form.
    cdef vec tangent2 = sine2 / cosine2
    cdef vec size = -residual * partner * (1.0 + tangent2) * (15.0 + 4.0 * tangent2) / (
        wall.wronskian * (15.0 + 9.0 * tangent2)
    )
    return Step(
        size, residual,
        less(splat(0.0), partner) & less(tangent2, splat(TRUSTED_TANGENT2))
        & less(splat(0.0), wall.wronskian),
    )


cdef inline mask has_converged(const Search* search, Step step, vec spacing) noexcept nogil:
    """Whether the error left after this step is below rounding.

    It is second order in the step, with a factor that grows no faster than n, and in the
    characteristic value's correction.
    """
    if search.unknown == ALONG_Y:
        step.size = where(less(lam_noise(search), vabs(step.size)), step.size)
    return (
        step.trusted
        & less(step.size * step.size * (search.angular.n + 2.0), splat(ROOT_ROUNDING))
        & less(vabs(search.angular.correction), 2.5 * SETTLED_CHARACTERISTIC * spacing)
    )


cdef inline void start_at(Search* search, vec x) noexcept nogil:
    cdef Angular* angular = &search.angular
    search.x = x
    angular.q = x * x * q_per_x2(search.aspect)
    angular.lam = search.lam_guess
    if any_of(is_nan(angular.lam)):
        angular.lam = choose(
            is_nan(angular.lam), estimate_characteristic(angular.symmetry, angular.n, angular.q),
            angular.lam,
        )


cdef inline void move_to(Search* search, vec x) noexcept nogil:
    """Set x and q. Carry lam along its tangent, or after a long move estimate it afresh."""
    cdef Angular* angular = &search.angular
    search.x = x
    if search.unknown != ALONG_KC:
        return
    cdef vec q = x * x * q_per_x2(search.aspect)
    cdef mask far = less(TANGENT_REACH * angular.q, vabs(q - angular.q))
    angular.lam = angular.lam + angular.lam_q * (q - angular.q)
    if any_of(far):
        angular.lam = choose(
            far, estimate_characteristic(angular.symmetry, angular.n, q), angular.lam
        )
    angular.q = q


cdef inline vec newton_gain(const Search* search) noexcept nogil:
    """At a root, Newton's relative step over R / R_u (TM) or R_u / R (TE)."""
    cdef const Radial* wall = &search.wall
    return (-wall.r_u * wall.r_u if search.tm else wall.r * wall.r) / wall.wronskian


cdef inline bint polish_roots(Search* search, const vec* gain, Scratch* scratch) noexcept nogil:
    """One Newton step from x and lam, which must come from nearby roots of this rank.

    Return whether that was enough in every lane. With a gain, the residual alone is needed,
    unless lam is not yet at rounding.
    """
    cdef Angular* angular = &search.angular
    cdef Radial* wall = &search.wall
    cdef vec x = search.x, y = x * search.aspect
    cdef Step step
    angular.q = x * x * q_per_x2(search.aspect)
    if not factorise(angular, scratch):
        return False
    if gain == NULL or not is_at_rounding(angular, SEED_ROUNDING):
        if not evaluate(search, SEED_ROUNDING, scratch):
            return False
        step = newton_step(search)
    else:
        if not tabulate_for_profile(&search.bessel, angular, y, False, False, scratch):
            return False
        sum_value(wall, angular, &search.bessel, x, search.aspect)
        step.size = gain[0] * (wall.r / wall.r_u if search.tm else wall.r_u / wall.r)
        step.trusted = in_every_lane(True)
    if not all_of(in_own_basin(angular) & has_converged(search, step, 4.0 * angular.n + 4.0)):
        return False
    search.x = x + x * step.size
    search.iterations = splat(1.0)
    return True


cdef inline mask holds(Bracket bracket, vec x) noexcept nogil:
    return less(bracket.low, x) & less(x, bracket.high)


cdef inline mask is_in_window(vec offset) noexcept nogil:
    return less(vabs(offset), splat(PHASE_WINDOW))


cdef inline mask is_above_root(const Search* search, vec side) noexcept nogil:
    """`side` is positive above the root. It may be wrong in the evanescent zone, where R can
    underflow, but a wall in that zone is below every root.
    """
    return less(splat(0.0), side) & at_most(splat(0.0), search.potential)


cdef inline Bracket narrowed(Bracket bracket, const Search* search, vec side) noexcept nogil:
    cdef vec x = search.x
    cdef mask above = is_above_root(search, side)
    # The side is only as sure as lam was, and as rounding allows.
    cdef vec doubt = search.angular.correction / eigenvalue_spacing(&search.angular)
    doubt = x * (SHIFT_PER_SQUARE * doubt * doubt + 1e4 * ROOT_ROUNDING)
    return Bracket(
        choose(above, bracket.low, vmax(bracket.low, x - doubt)),
        choose(above, vmin(bracket.high, x + doubt), bracket.high),
    )


cdef inline vec distant_step(const Search* search, Phase offset) noexcept nogil:
    """Newton's step on the phase estimate, or as far past the turning point as x is short of it."""
    cdef const Angular* angular = &search.angular
    if search.unknown != ALONG_KC:
        return -offset.value / offset.rate  # the bracket ends at the turning point
    cdef vec y = search.wall.y, potential = search.potential
    return choose(
        less(potential, splat(0.0)),
        (1.0 - potential) / (y * y + angular.q * (2.0 - angular.lam_q)),
        -offset.value / offset.rate,
    )


cdef inline Bracket begin_search(Search* search) noexcept nogil:
    """From the guess in x, or from an estimate where that is outside the bracket."""
    if search.unknown != ALONG_KC:
        return begin_at_fixed_q(search)
    cdef Bracket bracket = Bracket(lowest_possible_root(search), highest_possible_root(search))
    start_at(search, choose(holds(bracket, search.x), search.x, estimate_root(search)))
    return bracket


cdef bint find_roots(Search* search, Scratch* scratch) noexcept nogil:
    """Newton's method inside a bracket.

    Return False if memory ran out or the angular problem failed.

    Within PHASE_WINDOW of the target phase the residual has no other zero, so its sign tells the
    side of the root. Further out the phase estimate tells the side, and gives the step.
    """
    cdef Angular* angular = &search.angular
    cdef vec target = target_phase(search), zero = splat(0.0), size, x
    cdef Bracket bracket = begin_search(search)
    cdef mask near, accepted, converged = in_every_lane(False)
    cdef Phase offset = Phase(zero, zero)
    cdef Step step
    cdef bint on_course = False
    cdef int iteration

    search.iterations = zero
    for iteration in range(1, scratch.step_limit + 1):
        if not evaluate_roughly(search, scratch):
            return False
        if not on_course:
            offset = estimate_phase(search)
            offset.value = offset.value - target
        near = is_in_window(offset.value)
        step = newton_step(search)
        step.trusted = step.trusted & near
        converged = has_converged(search, step, eigenvalue_spacing(angular))
        if all_of(converged) or iteration == scratch.step_limit:
            break
        search.iterations = choose(converged, search.iterations, splat(iteration))

        bracket = narrowed(bracket, search, choose(near, step.residual, offset.value))
        size = step.size
        if not all_of(step.trusted):
            size = choose(step.trusted, size, distant_step(search, offset))
        x = search.x + search.x * size
        accepted = holds(bracket, x)
        if iteration > FREE_NEWTON_STEPS and iteration % 2:
            accepted = accepted & converged
        # On course, the phase need not be estimated again. Its rate is below target + n + 2, or
        # about twice that along y, where such a step still ends inside the window.
        on_course = all_of(
            accepted & step.trusted
            & less(vabs(size) * (target + angular.n + 2.0), splat(SHORT_STEP))
        )
        move_to(search, choose(accepted, x, 0.5 * (bracket.low + bracket.high)))
    search.x = search.x + where(converged, search.x * step.size)
    search.iterations = where(converged, search.iterations + 1.0)
    return True


cdef inline bint settle(Search* search, Scratch* scratch) noexcept nogil:
    """Evaluate at the root itself, unless the last evaluation was there to rounding."""
    cdef Angular* angular = &search.angular
    cdef double noise = 20.0 * ROOT_ROUNDING  # what a converged step still measures
    if is_at_rounding(angular, 2.0 * noise) and all_of(
        at_most(vabs(search.x - search.evaluated), noise * search.x)
    ):
        return True
    move_to(search, search.x)
    return factorise(angular, scratch) and evaluate(search, 0.0, scratch)


cdef inline vec root_slope(const Search* search) noexcept nogil:
    """dx/daspect, by the implicit-function theorem. At fixed x, the aspect moves y and q."""
    cdef const Radial* wall = &search.wall
    cdef vec x = search.x, aspect = search.aspect, q_rate = -0.5 * x * x * aspect
    cdef vec r_rate = x * wall.g.slope + q_rate * wall.g_q.value
    if search.tm:
        return -x * r_rate / wall.d_r
    return -x * (
        profile_curvature(&search.angular, wall.y, wall.g) + x * q_rate * wall.g_q.slope
        + <double>search.angular.symmetry.node_on_axis * (wall.r + aspect * r_rate)
    ) / wall.d_r_u
