# One way in to every public Mathieu function: prepare for n and q, then evaluate at each argument.


cdef struct Function:
    int kind
    bint odd, d_argument, dq
    Angular angular
    Tail tail
    RadialFunction radial
    Path path
    Solutions solutions


cdef bint prepare_function(
    Function* function, bint odd, vec n, vec q, Scratch* scratch
) noexcept nogil:
    """Do all the work that depends on n and q alone. For a SOLUTION, n is a."""
    cdef Angular* angular = &function.angular
    function.odd = odd
    if function.kind == SOLUTION:
        begin_solutions(&function.solutions, n, q)
        return True
    if not solve_angular(angular, odd, vabs(n), q, scratch):
        return False
    if function.kind == EIGENVALUE and not function.dq:
        return True
    if function.kind in (EIGENVALUE, RADIAL_ZERO, ANGULAR_ZERO):
        return find_coefficients(angular, scratch)
    if not normalise_coefficients(angular, function.dq, scratch):
        return False
    if function.kind in (ANGULAR, FLOQUET):
        locate_tail(&function.tail, angular)
    else:
        prepare_series(&function.radial, angular, function.dq)
    if function.kind == SECOND_KIND:
        return prepare_second_kind(
            &function.radial, &function.path, angular, function.d_argument, function.dq, scratch
        )
    if function.kind == MODIFIED:
        return prepare_modified(&function.radial, &function.path, angular, function.dq, scratch)
    return True


cdef bint evaluate_radial(Function* function, vec u, vec* result, Scratch* scratch) noexcept nogil:
    cdef const Angular* angular = &function.angular
    cdef const RadialFunction* radial = &function.radial
    cdef bint du = function.d_argument, dq = function.dq
    cdef vec zero = splat(0.0), size = vmax(vabs(u), splat(LEAST_U))
    cdef Jet jet
    if function.kind == SECOND_KIND:
        if not second_kind(radial, &function.path, angular, vabs(u), &jet, scratch):
            return False
        result[0] = asked_part(jet, du, dq)
        return none_of(less(u, zero)) or reflect_second_kind(
            radial, &function.path, angular, u, du, dq, result, scratch
        )

    if function.kind == MODIFIED:
        if not evaluate_modified(radial, &function.path, angular, size, du, dq, result, scratch):
            return False
    else:
        if not first_kind(radial, angular, size, &jet, scratch):
            return False
        if any_of(equal(angular.q, zero)):
            jet = choose_jet(equal(angular.q, zero), first_kind_at_zero_q(angular, size), jet)
        result[0] = asked_part(jet, du, dq)
    if angular.symmetry.odd != du:
        result[0] = where(invert(equal(u, zero)), result[0] * (u / size))
    return True


cdef bint evaluate_function(
    Function* function, vec argument, vec* result, Scratch* scratch
) noexcept nogil:
    """A FLOQUET function, which is that of |n|, has a second result: its imaginary part."""
    cdef const Angular* angular = &function.angular
    if function.kind == SOLUTION:
        return evaluate_solution(
            &function.solutions, function.odd, function.d_argument, argument, result, scratch
        )
    cdef mask missing = is_nan(argument)
    argument = where(invert(missing), argument)
    scratch.work += angular.size
    if function.kind == EIGENVALUE:
        result[0] = characteristic_slope(angular) if function.dq else angular.lam
    elif function.kind == FLOQUET and angular.symmetry.fractional:
        sum_floquet(angular, argument, function.d_argument, result, result + 1)
    elif function.kind in (ANGULAR, FLOQUET):
        if not evaluate_angular(
            &function.tail, &function.path, angular, argument, function.d_argument, function.dq,
            result, scratch,
        ):
            return False
        if function.kind == FLOQUET:
            result[0], result[1] = sqrt(2.0) * result[0], splat(0.0)
    elif not evaluate_radial(function, argument, result, scratch):
        return False
    result[0] = choose(missing, splat(NAN), result[0])
    return True
