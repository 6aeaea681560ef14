# Many points for each of many parameter sets, with each set's work done once.
#
# The caller sorts the points into groups, one for each distinct set, even orders first. A large
# group fills all the lanes with its own points. Small groups take one lane each.


cdef struct Batch:
    Py_ssize_t[LANES] group, first, last
    Py_ssize_t stride, rounds, next_group


cdef inline double recurrence_length(double n, double q) noexcept nogil:
    return n + 20.0 + 2.0 * sqrt(sqrt(abs(q)) * (n + 20.0))


cdef void fill_batch(
    Batch* batch, const Py_ssize_t[::1] starts, const double* n, const double* q
) noexcept nogil:
    """Take the groups that come next. If q is given, they must need recurrences of like length."""
    cdef Py_ssize_t leader = batch.next_group, group = leader, i
    cdef bint shared = starts[leader + 1] - starts[leader] >= 2 * LANES
    batch.stride = LANES if shared else 1
    batch.rounds = 0
    for i in range(LANES):
        if (
            i and not shared and group + 2 < starts.shape[0]
            and starts[group + 2] - starts[group + 1] < 2 * LANES
            and <int>(n[group + 1] - n[leader]) % 2 == 0
            and (q == NULL or 0.5 < (
                recurrence_length(n[group + 1], q[group + 1])
                / recurrence_length(n[leader], q[leader])
            ) < 2.0)
        ):
            group += 1
        batch.group[i] = group
        batch.first[i] = starts[group] + (i if shared else 0)
        batch.last[i] = starts[group + 1] - 1
        batch.rounds = max(batch.rounds, (batch.last[i] - batch.first[i]) // batch.stride + 1)
    batch.next_group = group + 1


cdef inline vec group_values(const Batch* batch, const double* per_group) noexcept nogil:
    cdef double[LANES] values
    cdef Py_ssize_t i
    for i in range(LANES):
        values[i] = per_group[batch.group[i]]
    return (<vec*>&values[0])[0]


cdef inline Py_ssize_t point_index(
    const Batch* batch, Py_ssize_t turn, Py_ssize_t i
) noexcept nogil:
    """A lane that has run out of points repeats its last."""
    return min(batch.first[i] + turn * batch.stride, batch.last[i])


cdef inline vec point_values(const Batch* batch, Py_ssize_t turn, Column column) noexcept nogil:
    cdef double[LANES] values
    cdef Py_ssize_t i
    for i in range(LANES):
        values[i] = element(column, point_index(batch, turn, i))
    return (<vec*>&values[0])[0]


cdef inline void store_points(
    const Batch* batch, Py_ssize_t turn, double* output, vec values
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(LANES):
        output[point_index(batch, turn, i)] = lane(values, i)


def function_points(
    int kind, bint odd, bint d_argument, bint dq, const Py_ssize_t[::1] starts,
    const double[::1] n, const double[::1] q, arguments, output, poll,
):
    """Group g has order n[g], parameter q[g] and the points starts[g] to starts[g + 1]."""
    cdef Py_ssize_t count = starts[n.shape[0]], turn
    cdef Column points = column_of(arguments, count)
    cdef double* target = output_of(output, count)
    cdef Function function
    cdef Scratch scratch
    cdef Batch batch
    cdef vec result
    function.kind = kind
    function.d_argument = d_argument
    function.dq = dq
    batch.next_group = 0
    open_scratch(&scratch)
    try:
        with nogil:
            while batch.next_group < n.shape[0]:
                fill_batch(&batch, starts, &n[0], &q[0])
                if not prepare_function(
                    &function, odd, group_values(&batch, &n[0]), group_values(&batch, &q[0]),
                    &scratch,
                ):
                    raise_failure(failure(&scratch))
                for turn in range(batch.rounds):
                    if not evaluate_function(
                        &function, point_values(&batch, turn, points), &result, &scratch
                    ):
                        raise_failure(NO_MEMORY)
                    store_points(&batch, turn, target, result)
                    check_for_interrupt(&scratch, poll)
    finally:
        close_scratch(&scratch)


def eigenfunction_points(
    int family, const Py_ssize_t[::1] starts, const double[::1] n, const double[::1] p,
    const double[::1] aspect, x, y, outputs, poll,
):
    """Write psi and its gradient. Return the index of a group whose q is past its limit, or -1."""
    cdef Py_ssize_t count = starts[n.shape[0]], turn, i, outside = -1
    cdef Column xs = column_of(x, count), ys = column_of(y, count)
    cdef double* targets[3]
    cdef vec[QUANTITY_COUNT] values
    cdef vec amplitude, beyond
    cdef Search search
    cdef Scratch scratch
    cdef Batch batch
    cdef int status
    for i in range(3):
        targets[i] = output_of(outputs[i], count)
    batch.next_group = 0
    open_scratch(&scratch)
    try:
        with nogil:
            while batch.next_group < n.shape[0]:
                fill_batch(&batch, starts, &n[0], NULL)
                pose(
                    &search, family, group_values(&batch, &n[0]), group_values(&batch, &p[0]),
                    group_values(&batch, &aspect[0]),
                )
                search.x = splat(0.0)
                status = solve_posed(&search, CHARACTERISTIC, values, &scratch)
                if status == OUTSIDE_DOMAIN:
                    beyond = where(past_q_limit(search.x, search.aspect), splat(1.0))
                    for i in range(LANES):
                        if lane(beyond, i):
                            outside = batch.group[i]
                    break
                if status != SOLVED:
                    raise_failure(status)
                amplitude = mode_amplitude(&search)
                for turn in range(batch.rounds):
                    if not evaluate_mode(
                        &search, amplitude, point_values(&batch, turn, xs),
                        point_values(&batch, turn, ys), values, &scratch,
                    ):
                        raise_failure(NO_MEMORY)
                    for i in range(3):
                        store_points(&batch, turn, targets[i], values[i])
                    check_for_interrupt(&scratch, poll)
        return outside
    finally:
        close_scratch(&scratch)
