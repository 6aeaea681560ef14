# A block of roots of one family: from the atlas, by Newton's method from its seeds, or from cold.


cdef struct Sweep:
    RootBlock* block
    Scratch* scratch
    Column aspect
    Column guess, lam_guess
    Column gain               # NULL unless the guesses are the atlas's
    const uint16_t* point_at  # the order in which to take the points, or NULL for their own
    int depth, status
    int wanted_count
    int[QUANTITY_COUNT] wanted


cdef inline void open_sweep(Sweep* sweep, RootBlock* block, Scratch* scratch) noexcept nogil:
    cdef int quantity
    sweep.block = block
    sweep.scratch = scratch
    sweep.aspect = block.shape
    sweep.point_at = NULL
    sweep.guess = block.guess
    sweep.lam_guess = block.characteristic_guess
    sweep.gain = Column(NULL, True)
    sweep.depth = ROOT_ALONE
    sweep.status = SOLVED
    sweep.wanted_count = 0
    for quantity in range(QUANTITY_COUNT):
        if block.outputs[quantity] != NULL:
            sweep.wanted[sweep.wanted_count] = quantity
            sweep.wanted_count += 1
            sweep.depth = max(sweep.depth, depth_of(quantity))


cdef inline int stored_as(int quantity) noexcept nogil:
    """The output for q holds kc a until the end."""
    return KC_A if quantity == Q else quantity


cdef inline void keep_results(
    const Sweep* sweep, Py_ssize_t place, Py_ssize_t stop, const vec* values
) noexcept nogil:
    cdef int i
    for i in range(sweep.wanted_count):
        scatter(
            sweep.block.outputs[sweep.wanted[i]], sweep.point_at, place, stop,
            values[stored_as(sweep.wanted[i])],
        )


cdef inline Py_ssize_t point_of(const Sweep* sweep, Py_ssize_t place) noexcept nogil:
    return place if sweep.point_at == NULL else sweep.point_at[place]


cdef void mark_missing(const Sweep* sweep, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    cdef Py_ssize_t place
    cdef int i
    for place in range(first, stop):
        for i in range(sweep.wanted_count):
            sweep.block.outputs[sweep.wanted[i]][point_of(sweep, place)] = (
                0.0 if sweep.wanted[i] == ITERATIONS else NAN
            )


cdef inline bint may_go_on(const Sweep* sweep) noexcept nogil:
    """A root that does not converge spoils its own element alone."""
    return sweep.status in (SOLVED, NOT_CONVERGED)


cdef void blame_lanes(
    Sweep* sweep, const Search* search, int status, Py_ssize_t place, Py_ssize_t stop
) noexcept nogil:
    cdef vec at_fault = lanes_at_fault(search, status)
    cdef Py_ssize_t i
    sweep.status = status
    for i in range(min(<Py_ssize_t>LANES, stop - place) - 1, -1, -1):
        if lane(at_fault, i):
            sweep.block.fault = point_of(sweep, place + i)
            mark_missing(sweep, place + i, place + i + 1)


cdef int solve_run(Sweep* sweep, Py_ssize_t place, Py_ssize_t stop) except -1 nogil:
    """Roots whose orders are all even or all odd."""
    cdef const RootBlock* block = sweep.block
    cdef const uint16_t* point_at = sweep.point_at
    cdef vec[QUANTITY_COUNT] values
    cdef vec gain = splat(NAN)
    cdef Search search
    cdef int status
    while place < stop and may_go_on(sweep):
        set_problem(
            &search, block.family, gather(block.n, point_at, place, stop),
            gather(block.p, point_at, place, stop), gather(sweep.aspect, point_at, place, stop),
        )
        search.x = gather(sweep.guess, point_at, place, stop)
        if sweep.lam_guess.data != NULL:
            search.lam_guess = gather(sweep.lam_guess, point_at, place, stop)
        if sweep.gain.data != NULL:
            gain = gather(sweep.gain, point_at, place, stop)
        status = solve_from_seed(
            &search, none_of(is_nan(gain + search.x + search.lam_guess)), &gain, sweep.depth,
            values, sweep.scratch,
        )
        keep_results(sweep, place, stop, values)
        if status != SOLVED:
            blame_lanes(sweep, &search, status, place, stop)
        check_for_interrupt(sweep.scratch)
        place += LANES
    return 0


cdef inline bint is_hole(const Sweep* sweep, Py_ssize_t point) noexcept nogil:
    cdef int i
    for i in range(sweep.wanted_count):
        if isnan(sweep.block.outputs[sweep.wanted[i]][point]):
            return True
    return False


cdef int solve_sorted(Sweep* sweep, bint only_holes) except -1 nogil:
    """Solve like problems side by side."""
    cdef const RootBlock* block = sweep.block
    cdef Order order
    cdef Py_ssize_t i
    cdef bint is_uniform = True
    order.key[0] = 0
    for i in range(vectors_for(block.count)):
        find_keys(
            load_column(block.n, i * LANES, block.count),
            load_column(block.p, i * LANES, block.count),
            load_column(sweep.aspect, i * LANES, block.count), &order.key[i * LANES],
        )
    for i in range(block.count):
        if only_holes and not is_hole(sweep, i):
            order.key[i] = DONE_KEY
        is_uniform = is_uniform and order.key[i] == order.key[0]
    if is_uniform and order.key[0] < MISSING_KEY:
        return solve_run(sweep, 0, block.count)
    sort_by_key(&order, block.count)
    sweep.point_at = order.point_at
    solve_run(sweep, 0, order.run_start[SIZE_CLASSES])
    solve_run(sweep, order.run_start[SIZE_CLASSES], order.run_start[MISSING_KEY])
    mark_missing(sweep, order.run_start[MISSING_KEY], order.run_start[DONE_KEY])
    return 0


cdef int solve_from_atlas(Sweep* sweep, double* room) except -1 nogil:
    """`room` holds three columns."""
    cdef const RootBlock* block = sweep.block
    cdef const double* aspect = sweep.aspect.data
    cdef Py_ssize_t count = block.count, holes = 0
    cdef double* output
    cdef int i
    if block.is_direct:
        holes += look_up(block, KC_A, aspect, room, sweep.scratch)
        holes += look_up(block, CHARACTERISTIC, aspect, room + count, sweep.scratch)
        holes += look_up(block, NEWTON_GAIN, aspect, room + 2 * count, sweep.scratch)
        sweep.guess = Column(room, False)
        sweep.lam_guess = Column(room + count, False)
        sweep.gain = Column(room + 2 * count, False)
        if not holes and block.n.constant and block.p.constant:
            return solve_run(sweep, 0, count)
        return solve_sorted(sweep, False)
    for i in range(sweep.wanted_count):
        output = block.outputs[sweep.wanted[i]]
        if sweep.wanted[i] == ITERATIONS:
            memset(output, 0, count * sizeof(double))
        else:
            holes += look_up(block, stored_as(sweep.wanted[i]), aspect, output, sweep.scratch)
    return solve_sorted(sweep, True) if holes else 0


cdef void read_aspects(const RootBlock* block, vec* aspect, vec* q_scale) noexcept nogil:
    """`q_scale` is q / x^2, and is set only for u0."""
    cdef Py_ssize_t i
    cdef vec value
    for i in range(vectors_for(block.count)):
        value = load_column(block.shape, i * LANES, block.count)
        if block.coordinate == FROM_U0:
            value = aspect_from_u0(value, &q_scale[i])
        elif block.coordinate == FROM_AXES:
            value = aspect_of_axes(value, load_column(block.other_axis, i * LANES, block.count))
        aspect[i] = value


cdef int solve_block(RootBlock* block, Scratch* scratch) except -1 nogil:
    """The caller has checked all of the domain but the limit on q."""
    cdef Sweep sweep
    open_sweep(&sweep, block, scratch)
    cdef Py_ssize_t count = block.count, vectors = vectors_for(count), i
    cdef double* q = block.outputs[Q]
    cdef const double* u0 = block.shape.data
    cdef vec x, known, q_scale
    block.fault = 0
    # The aspects, q / x^2, and three columns for the atlas.
    cdef vec* memory = reserve(scratch, &scratch.sweep, 5 * vectors)
    if memory == NULL:
        return NO_MEMORY
    cdef double* room = <double*>(memory + 2 * vectors)
    # q has charts in u0 itself, which spare each point a tanh.
    cdef bint by_u0 = block.atlas != NULL and not block.is_direct and block.coordinate == FROM_U0
    if by_u0:
        if block.shape.constant:
            for i in range(count):
                room[i] = u0[0]
            u0 = room
        if not look_up(block, Q, u0, q, scratch):
            return SOLVED
        memcpy(room, q, count * sizeof(double))
    if block.coordinate != FROM_ASPECT or block.shape.constant:
        read_aspects(block, memory, memory + vectors)
        sweep.aspect = Column(<const double*>memory, False)
    if block.atlas != NULL:
        solve_from_atlas(&sweep, room)
    else:
        solve_sorted(&sweep, False)
    for i in range(vectors if q != NULL and may_go_on(&sweep) else 0):
        x = load(q, i * LANES, count)
        q_scale = memory[vectors + i] if block.coordinate == FROM_U0 else q_per_x2(
            load_column(sweep.aspect, i * LANES, count)
        )
        known = load(room, i * LANES, count) if by_u0 else splat(NAN)
        store(q, i * LANES, count, choose(is_nan(known), x * x * q_scale, known))
    return sweep.status


cdef int count_orders(
    int family, Py_ssize_t first_n, Py_ssize_t orders, double aspect, double x, int64_t* counts,
    Scratch* scratch,
) except -1 nogil:
    """The number of roots below x, for each of some orders from `first_n` on."""
    cdef double[LANES] n
    cdef Search search
    cdef Py_ssize_t parity, start, lanes, i
    cdef vec count
    for parity in range(2):
        start = parity
        while start < orders:
            lanes = min(<Py_ssize_t>LANES, (orders - start + 1) // 2)
            for i in range(lanes):
                n[i] = first_n + start + 2 * i
            set_problem(&search, family, load(n, 0, lanes), splat(1.0), splat(aspect))
            if not count_roots(&search, splat(x), &count, scratch):
                return failure(scratch)
            for i in range(lanes):
                counts[start + 2 * i] = <int64_t>lane(count, i)
            check_for_interrupt(scratch)
            start += 2 * LANES
    return SOLVED
