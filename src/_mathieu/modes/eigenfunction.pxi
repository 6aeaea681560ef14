# A mode's psi and gradient at any point, as a sum of circular waves about the centre:
#     Mc(u) ce(v) = sum (-1)^((m - n) / 2) A_m J_m(kr) cos(m phi),  and likewise for Ms se.
# That is the addition theorem of DLMF 28.27. It uses no elliptic coordinates, so the foci, the
# segment between them and the circle are all ordinary.

cdef extern from *:
    """
    /* How far x^2 + (y / aspect)^2 may pass 1 at a point that is on the wall but for rounding. */
    #define WALL_SLACK 1e-13
    """
    const double WALL_SLACK


cdef struct Pattern:
    vec psi, psi_x, psi_y


cdef struct Complex:
    vec real, imaginary


cdef inline Complex times(Complex left, Complex right) noexcept nogil:
    return Complex(
        left.real * right.real - left.imaginary * right.imaginary,
        left.real * right.imaginary + left.imaginary * right.real,
    )


cdef inline Complex accumulate(Complex total, vec weight, Complex term) noexcept nogil:
    return Complex(total.real + weight * term.real, total.imaginary + weight * term.imaginary)


cdef inline vec mode_amplitude(const Search* search) noexcept nogil:
    """The factor on a settled root's coefficients that makes psi^2 integrate to 1."""
    cdef const Angular* angular = &search.angular
    cdef vec amplitude = (
        alternating(eigenvalue_index(angular)) * axis_factor(angular, angular.c)
        * vsqrt(splat(2.0) / (M_PI * search.wall.wronskian * angular.norm))
    )
    return amplitude if angular.symmetry.node_on_axis else amplitude * search.x


cdef inline vec uniform_overlap(const Search* search) noexcept nogil:
    """The square of the mode's overlap with a uniform field, over the area: from 0 to 1.

    By Green's theorem it is an integral round the wall, which the first harmonic alone survives.
    For TM it is the square of that of psi, and needs ce of even order. For TE it is the square of
    that of grad(psi) / kc, and needs an odd order. Any other class has no overlap, and gets 0.
    """
    cdef const Angular* angular = &search.angular
    if angular.symmetry.first != (0 if search.tm else 1):
        return splat(0.0)
    cdef vec edge = search.wall.r_u / search.x if search.tm else search.wall.r
    if not (search.tm or angular.symmetry.odd):
        edge = edge * search.aspect
    edge = edge * angular.c[0]
    return 2.0 * edge * edge / (search.wall.wronskian * angular.norm * search.aspect)


cdef inline vec squared_centre(const Search* search) noexcept nogil:
    """psi^2 on the axis, where only the wave of order 0 is not zero."""
    if search.angular.symmetry.first:
        return splat(0.0)
    cdef vec psi = mode_amplitude(search) * search.angular.symmetry.mass * search.angular.c[0]
    return psi * psi


cdef bint evaluate_mode(
    const Search* search, vec amplitude, vec x, vec y, Pattern* out, Scratch* scratch
) noexcept nogil:
    """Each is NaN outside the wall."""
    cdef const Angular* angular = &search.angular
    cdef vec zero = splat(0.0), stretched = y / search.aspect
    cdef mask inside = at_most(x * x + stretched * stretched, splat(1.0 + WALL_SLACK))
    cdef vec r = where(inside, vsqrt(x * x + y * y)), inverse = splat(1.0) / r
    # At the centre any direction will do. The floor keeps 1 / r finite.
    cdef mask off_centre = less(splat(1e-100), r)
    cdef Complex turn = Complex(
        choose(off_centre, x * inverse, splat(1.0)), where(off_centre, y * inverse)
    )
    cdef Bessel bessel
    if not tabulate_j(&bessel, search.x * r, splat(1.0), highest_order(angular), False, scratch):
        return False

    cdef Py_ssize_t first = angular.symmetry.first, k
    cdef const vec* j = bessel.of_order + first
    cdef Complex advance = times(turn, Complex(-turn.real, -turn.imaginary))
    cdef Complex wave = Complex(splat(angular.symmetry.mass), zero), term
    cdef Complex centre = Complex(zero, zero), below = centre, above = centre
    for k in range(first):
        wave = times(wave, turn)
    for k in range(min(angular.size, (bessel.top - first + 1) // 2)):
        term = Complex(angular.c[k] * wave.real, angular.c[k] * wave.imaginary)
        below = accumulate(below, j[2 * k - 1], term)
        centre = accumulate(centre, j[2 * k], term)
        above = accumulate(above, j[2 * k + 1], term)
        wave = times(wave, advance) if k or first else advance

    # d/dx -+ i d/dy takes J_m exp(i m phi) to +-k times the wave of order m -+ 1.
    below = times(below, Complex(turn.real, -turn.imaginary))
    above = times(above, turn)
    amplitude = choose(inside, amplitude, splat(NAN))
    cdef vec gradient = 0.5 * amplitude * search.x
    if angular.symmetry.odd:
        out.psi = amplitude * centre.imaginary
        out.psi_x = gradient * (below.imaginary - above.imaginary)
        out.psi_y = gradient * (below.real + above.real)
    else:
        out.psi = amplitude * centre.real
        out.psi_x = gradient * (below.real - above.real)
        out.psi_y = -gradient * (below.imaginary + above.imaginary)
    return True
