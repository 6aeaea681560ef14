# Tables of Bessel functions of integer order, from the recurrence DLMF 10.6.1.

cdef extern from "<math.h>" nogil:
    double j0(double)
    double j1(double)
    double y0(double)
    double y1(double)

cdef extern from *:
    """
    /* Below this, J_m(y) is its leading power of y to within 3e-19. */
    #define BESSEL_SMALL 1e-9
    /* Miller's first value: low enough to leave room for a growth of 1e350. */
    #define MILLER_SEED 1e-200
    /* The C library's j0 and j1 cost about as much as this many steps of the recurrence. */
    #define LIBRARY_STEPS 40.0
    """
    const double BESSEL_SMALL, MILLER_SEED, LIBRARY_STEPS


cdef struct Bessel:
    vec* of_order   # indices -1 to top
    Py_ssize_t top  # at least the order asked for, unless all past it are negligible


cdef inline vec negligible_order(vec y) noexcept nogil:
    """An order past which J_m(y) < 1e-18. From the Airy tail, DLMF 10.19.8."""
    return nearest_integer(y + 11.7 * rough_cbrt(y) + 5.0)


cdef vec underflow_order(vec y, double limit) noexcept nogil:
    """The order, up to `limit`, at which J_m(y) leaves the range of a double.

    J falls as fast as the recurrence's other solution grows, here from 1e-300 to 1e40.
    """
    cdef vec factor = splat(2.0) / y, before = splat(1e-300), now = before, after
    cdef vec order = splat(0.0)
    cdef mask running = less(order, y)
    cdef double m = 0.0
    while m < limit and any_of(running):
        m += 1.0
        order = choose(running, splat(m), order)
        after = where(running, vmax(m * factor, splat(2.0)) * now - before)
        before = now
        now = after
        running = running & less(now, splat(1e40))
    return order


cdef inline void recur_downward(
    vec* table, vec y, vec gain, vec start, Py_ssize_t top
) noexcept nogil:
    """Miller's algorithm, DLMF 3.6(iii), with a start for each lane. `top` is even."""
    cdef vec factor = splat(2.0) / y, order = splat(top), seed = splat(MILLER_SEED)
    cdef vec odd = splat(0.0), even = odd, total = odd, scale
    cdef Py_ssize_t m
    table[top] = even
    for m in range(top - 1, 0, -2):
        odd = order * factor * even + choose(equal(order, start), seed, -odd)
        even = (order - 1.0) * factor * odd - even
        order = order - 2.0
        table[m] = odd
        table[m - 1] = even
        total = total + even
    # J_0 + 2 J_2 + 2 J_4 + ... = 1, DLMF 10.12.4. Applied as one factor, the two could overflow.
    scale = splat(1.0) / (2.0 * total - even)
    for m in range(top):
        table[m] = table[m] * scale * gain


cdef void recur_upward(
    vec* table, mask chosen, vec y, vec now, vec after, Py_ssize_t top
) noexcept nogil:
    """Fill the chosen lanes from orders 0 and 1. Stable for J up to order y, and always for Y."""
    cdef vec factor = splat(2.0) / y, before
    cdef Py_ssize_t m
    for m in range(top + 1):
        table[m] = choose(chosen, now, table[m])
        before = now
        now = after
        after = (m + 1.0) * factor * now - before


cdef void shrink_to_tiny_argument(vec* table, vec y, Py_ssize_t top) noexcept nogil:
    cdef vec ratio = vmin(y / splat(BESSEL_SMALL), splat(1.0)), power = ratio
    cdef Py_ssize_t m
    for m in range(1, top + 1):
        table[m] = table[m] * power
        power = power * ratio


cdef inline bint tabulate_j(
    Bessel* bessel, vec y, vec gain, Py_ssize_t needed, bint relative, Scratch* scratch
) noexcept nogil:
    """gain J_m(y) for y >= 0. J is good to 1e-18 or, if `relative`, however tiny it is."""
    # Far past the highest order, Miller's start would cost y steps, so go upward there.
    cdef mask far = less(splat(needed + LIBRARY_STEPS), y)
    cdef vec near = choose(far, splat(1.0), vmax(y, splat(BESSEL_SMALL)))
    cdef vec start = negligible_order(near)
    if relative:
        start = negligible_order(vmax(near, splat(needed)))
        start = vmin(start, underflow_order(near, highest(start)))
    start = 2.0 * nearest_integer(0.5 * start + 0.75)
    cdef Py_ssize_t top = <Py_ssize_t>highest(start)
    if any_of(far):
        top = max(top, needed + needed % 2)

    cdef vec* table = reserve(scratch, &scratch.bessel, top + 2)
    if table == NULL:
        return False
    table += 1
    recur_downward(table, near, gain, start, top)
    if any_of(less(y, splat(BESSEL_SMALL))):
        shrink_to_tiny_argument(table, y, top)
    if any_of(far):
        recur_upward(table, far, y, gain * each_lane(j0, y), gain * each_lane(j1, y), needed)
    table[BEFORE_FIRST] = -table[1]
    bessel.of_order = table
    bessel.top = top
    return True


cdef inline bint tabulate_y(
    Bessel* bessel, vec y, vec gain, Py_ssize_t top, Scratch* scratch
) noexcept nogil:
    """gain Y_m(y) for y > 0."""
    cdef vec* table = reserve(scratch, &scratch.bessel, top + 2)
    if table == NULL:
        return False
    table += 1
    recur_upward(table, equal(y, y), y, gain * each_lane(y0, y), gain * each_lane(y1, y), top)
    table[BEFORE_FIRST] = -table[1]
    bessel.of_order = table
    bessel.top = top
    return True
