# Many points for each of many parameter sets, with each set's work done once.
#
# A large group fills all the lanes with its own points. Small groups take one lane each.


cdef struct Batch:
    const Groups* groups
    Py_ssize_t[LANES] first, last  # each lane's places
    Py_ssize_t stride, rounds, next_group


cdef inline Py_ssize_t point_in(const Groups* groups, Py_ssize_t place) noexcept nogil:
    return place if groups.point_at == NULL else groups.point_at[place]


cdef inline double of_group(const Groups* groups, Column column, Py_ssize_t group) noexcept nogil:
    return element(column, point_in(groups, groups.starts[group]))


cdef inline bint is_large(const Groups* groups, Py_ssize_t group) noexcept nogil:
    return groups.starts[group + 1] - groups.starts[group] >= 2 * LANES


cdef inline bint may_share(
    const Groups* groups, Column n, Column q, Py_ssize_t one, Py_ssize_t other
) noexcept nogil:
    """They need orders of one class and, if q is given, recurrences within twice the length."""
    cdef double first = of_group(groups, n, one), second = of_group(groups, n, other)
    return order_class(first) == order_class(second) and (q.data == NULL or 0.5 < (
        recurrence_length(first, of_group(groups, q, one))
        / recurrence_length(second, of_group(groups, q, other))
    ) < 2.0)


cdef void fill_batch(Batch* batch, Column n, Column q) noexcept nogil:
    """Take the groups that come next."""
    cdef const Groups* groups = batch.groups
    cdef Py_ssize_t leader = batch.next_group, last = leader, group, i
    cdef bint shared = is_large(groups, leader)
    while (
        not shared and last + 1 < min(groups.count, leader + LANES)
        and not is_large(groups, last + 1)
    ):
        last += 1
    # The groups ascend in size, so the last is the one that may differ too much.
    while last > leader and not may_share(groups, n, q, leader, last):
        last -= 1
    batch.stride = LANES if shared else 1
    batch.rounds = 0
    for i in range(LANES):
        group = min(leader + i, last)
        batch.first[i] = groups.starts[group] + (i if shared else 0)
        batch.last[i] = groups.starts[group + 1] - 1
        batch.rounds = max(batch.rounds, batch.last[i] - batch.first[i] + 1)
    batch.rounds = vectors_for(batch.rounds) if shared else batch.rounds
    batch.next_group = last + 1


cdef inline Py_ssize_t point_in_lane(
    const Batch* batch, Py_ssize_t turn, Py_ssize_t i
) noexcept nogil:
    """A lane that has run out of points repeats its last."""
    return point_in(batch.groups, min(batch.first[i] + turn * batch.stride, batch.last[i]))


cdef inline vec point_values(const Batch* batch, Py_ssize_t turn, Column column) noexcept nogil:
    cdef double[LANES] values
    cdef Py_ssize_t i
    if column.constant:
        return splat(column.data[0])
    for i in range(LANES):
        values[i] = column.data[point_in_lane(batch, turn, i)]
    return (<vec*>&values[0])[0]


cdef inline void store_points(
    const Batch* batch, Py_ssize_t turn, double* output, vec values
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(LANES):
        output[point_in_lane(batch, turn, i)] = lane(values, i)


cdef int evaluate_functions(const FunctionBlock* block, Scratch* scratch) except -1 nogil:
    cdef Function function
    cdef Batch batch
    cdef Py_ssize_t turn
    cdef vec argument, order
    cdef vec[2] result
    cdef bint is_done
    function.kind = EIGENVALUE if block.kind == REAL_EIGENVALUE else block.kind
    function.d_argument = block.d_argument
    function.dq = block.dq
    batch.groups = &block.groups
    batch.next_group = 0
    while batch.next_group < block.groups.count:
        fill_batch(&batch, block.n, block.q)
        order = point_values(&batch, 0, block.n)
        if not prepare_function(
            &function, block.odd, order, point_values(&batch, 0, block.q), scratch
        ):
            return failure(scratch)
        for turn in range(batch.rounds):
            argument = point_values(&batch, turn, block.argument)
            if block.kind in (RADIAL_ZERO, ANGULAR_ZERO):
                is_done = find_zeros(&function, argument, result, scratch)
            else:
                is_done = evaluate_function(&function, argument, result, scratch)
            if not is_done:
                return failure(scratch)
            store_points(&batch, turn, block.output, result[0])
            if block.imaginary != NULL:
                store_points(&batch, turn, block.imaginary, sign_of(order) * result[1])
            check_for_interrupt(scratch)
    return SOLVED


cdef int evaluate_patterns(PatternBlock* block, Scratch* scratch) except -1 nogil:
    cdef vec[QUANTITY_COUNT] values
    cdef Pattern pattern
    cdef Search search
    cdef Batch batch
    cdef Py_ssize_t turn, i
    cdef vec amplitude, at_fault
    cdef int status
    batch.groups = &block.groups
    batch.next_group = block.fault = 0
    while batch.next_group < block.groups.count:
        fill_batch(&batch, block.n, Column(NULL, True))
        set_problem(
            &search, block.family, point_values(&batch, 0, block.n),
            point_values(&batch, 0, block.p), point_values(&batch, 0, block.aspect),
        )
        search.x = splat(0.0)
        status = solve_problem(&search, AT_THE_ROOT, values, scratch)
        if status != SOLVED:
            at_fault = lanes_at_fault(&search, status)
            for i in range(LANES):
                if lane(at_fault, i):
                    block.fault = point_in_lane(&batch, 0, i)
            return status
        amplitude = mode_amplitude(&search)
        for turn in range(batch.rounds):
            if not evaluate_mode(
                &search, amplitude, point_values(&batch, turn, block.x),
                point_values(&batch, turn, block.y), &pattern, scratch,
            ):
                return failure(scratch)
            store_points(&batch, turn, block.psi, pattern.psi)
            store_points(&batch, turn, block.psi_x, pattern.psi_x)
            store_points(&batch, turn, block.psi_y, pattern.psi_y)
            if block.kc_a != NULL:
                store_points(&batch, turn, block.kc_a, search.x)
            check_for_interrupt(scratch)
    return SOLVED


cdef int fourier_coefficients(
    bint odd, bint dq, double n, double q, Series* series, Scratch* scratch
) noexcept nogil:
    """Those of DLMF 28.4(iii), or their q derivatives."""
    cdef Angular angular
    cdef Py_ssize_t k
    if not (
        solve_angular(&angular, odd, splat(n), splat(q), scratch)
        and normalise_coefficients(&angular, dq, scratch)
    ):
        return failure(scratch)
    cdef const vec* c = angular.c_q if dq else angular.c
    cdef double* terms = <double*>angular.source
    for k in range(angular.size):
        terms[k] = lane(c[k], 0) * mass(&angular, k)
    series[0] = Series(angular.symmetry.first, angular.size, terms)
    return SOLVED
