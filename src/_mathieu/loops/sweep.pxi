# A block of roots of one family: from cold starts, from panels' seeds, or by interpolation alone.


cdef struct Sweep:
    RootBlock* block
    Scratch* scratch
    Column aspect             # or the panels' own variable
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
    sweep.depth = depth_for(block.outputs)
    sweep.status = SOLVED
    sweep.wanted_count = 0
    for quantity in range(QUANTITY_COUNT):
        if block.outputs[quantity] != NULL:
            sweep.wanted[sweep.wanted_count] = quantity
            sweep.wanted_count += 1


cdef inline int stored_as(const RootBlock* block, int quantity) noexcept nogil:
    """The output for q holds kc a until the end, unless the panels hold q itself."""
    return KC_A if quantity == Q and block.coordinate != FROM_PANEL_VARIABLE else quantity


cdef inline void keep_results(
    const Sweep* sweep, Py_ssize_t place, Py_ssize_t stop, const vec* values
) noexcept nogil:
    cdef int i
    for i in range(sweep.wanted_count):
        scatter(
            sweep.block.outputs[sweep.wanted[i]], sweep.point_at, place, stop,
            values[stored_as(sweep.block, sweep.wanted[i])],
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


cdef int solve_lanes(
    Sweep* sweep, Search* search, Py_ssize_t place, Py_ssize_t stop
) except -1 nogil:
    cdef vec[QUANTITY_COUNT] values
    cdef int status = solve_posed(search, sweep.depth, values, sweep.scratch)
    cdef Py_ssize_t i
    cdef vec at_fault
    keep_results(sweep, place, stop, values)
    if status != SOLVED:
        sweep.status = status
        at_fault = lanes_at_fault(search, status)
        for i in range(min(<Py_ssize_t>LANES, stop - place) - 1, -1, -1):
            if lane(at_fault, i):
                sweep.block.fault = point_of(sweep, place + i)
                mark_missing(sweep, place + i, place + i + 1)
    return check_for_interrupt(sweep.scratch)


cdef int solve_cold_run(Sweep* sweep, Py_ssize_t place, Py_ssize_t stop) except -1 nogil:
    """Roots whose orders are all even or all odd, from the caller's guess or from none."""
    cdef const RootBlock* block = sweep.block
    cdef Search search
    while place < stop and may_go_on(sweep):
        pose(
            &search, block.family, gather(block.n, sweep.point_at, place, stop),
            gather(block.p, sweep.point_at, place, stop),
            gather(sweep.aspect, sweep.point_at, place, stop),
        )
        search.x = gather(block.guess, sweep.point_at, place, stop)
        if block.characteristic_guess.data != NULL:
            search.lam_guess = gather(block.characteristic_guess, sweep.point_at, place, stop)
        solve_lanes(sweep, &search, place, stop)
        place += LANES
    return 0


cdef int solve_unrelated(Sweep* sweep) except -1 nogil:
    cdef const RootBlock* block = sweep.block
    cdef Order order
    cdef Py_ssize_t i
    cdef bint is_uniform = True
    order.key[0] = 0
    if block.count == 1 and not isnan(block.n.data[0] + block.p.data[0] + sweep.aspect.data[0]):
        return solve_cold_run(sweep, 0, 1)
    for i in range(block.count):
        order.key[i] = key_of_root(
            element(block.n, i), element(block.p, i), element(sweep.aspect, i)
        )
        is_uniform = is_uniform and order.key[i] == order.key[0]
    if is_uniform and order.key[0] < 2 * SIZE_CLASSES:
        return solve_cold_run(sweep, 0, block.count)
    sort_by_key(&order, block.count, 2 * SIZE_CLASSES + 1)
    sweep.point_at = order.point_at
    solve_cold_run(sweep, 0, order.run_start[SIZE_CLASSES])
    solve_cold_run(sweep, order.run_start[SIZE_CLASSES], order.run_start[2 * SIZE_CLASSES])
    mark_missing(sweep, order.run_start[2 * SIZE_CLASSES], block.count)
    return 0


cdef void interpolate_panel(
    const Sweep* sweep, Py_ssize_t panel, Py_ssize_t first, Py_ssize_t stop
) noexcept nogil:
    cdef const RootBlock* block = sweep.block
    cdef Py_ssize_t vector, place
    cdef int quantity
    for quantity in range(QUANTITY_COUNT):
        for vector in range(vectors_for(stop - first) if block.outputs[quantity] else 0):
            place = first + vector * LANES
            scatter(block.outputs[quantity], sweep.point_at, place, stop, panel_value(
                block.panels, panel, stored_as(block, quantity),
                gather(sweep.aspect, sweep.point_at, place, stop),
            ))


cdef int solve_panel(
    Sweep* sweep, Py_ssize_t panel, Py_ssize_t place, Py_ssize_t stop
) except -1 nogil:
    """The points of one panel: by its polynomials, from them, or failing both, without."""
    cdef const RootBlock* block = sweep.block
    cdef const PanelTable* panels = block.panels
    cdef vec[QUANTITY_COUNT] values
    cdef Search search
    if not panels.usable[panel]:
        return solve_cold_run(sweep, place, stop)
    if not panels.seeds:
        interpolate_panel(sweep, panel, place, stop)
        return 0
    pose(&search, block.family, splat(block.n.data[0]), splat(block.p.data[0]), splat(1.0))
    while place < stop and may_go_on(sweep):
        search.aspect = gather(sweep.aspect, sweep.point_at, place, stop)
        search.x = panel_value(panels, panel, KC_A, search.aspect)
        search.angular.lam = panel_value(panels, panel, CHARACTERISTIC, search.aspect)
        if polish_roots(
            &search, panel_value(panels, panel, NEWTON_GAIN, search.aspect),
            sweep.depth != ROOT_ALONE, sweep.scratch,
        ) and describe_roots(&search, sweep.depth, values, sweep.scratch):
            keep_results(sweep, place, stop, values)
            check_for_interrupt(sweep.scratch)
        else:
            solve_lanes(sweep, &search, place, stop)
        place += LANES
    return 0


cdef int solve_on_panels(Sweep* sweep) except -1 nogil:
    cdef const RootBlock* block = sweep.block
    cdef const PanelTable* panels = block.panels
    cdef Order order
    cdef Py_ssize_t i, panel
    cdef int quantity
    cdef bint is_uniform = True
    order.key[0] = 0
    if panels.pieces != NULL:
        for quantity in range(QUANTITY_COUNT):
            if block.outputs[quantity] != NULL:
                interpolate_pieces(
                    panels, stored_as(block, quantity), sweep.aspect.data, block.outputs[quantity],
                    block.count,
                )
        return 0
    if panels.count == 1 and panels.usable[0] and not panels.seeds:
        return solve_panel(sweep, 0, 0, block.count)
    for i in range(block.count):
        order.key[i] = panels.panel_of_cell[cell_of(sweep.aspect.data[i])]
        is_uniform = is_uniform and order.key[i] == order.key[0]
    if is_uniform and order.key[0] < panels.count:
        return solve_panel(sweep, order.key[0], 0, block.count)
    sort_by_key(&order, block.count, panels.count + 1)
    sweep.point_at = order.point_at
    for panel in range(panels.count):
        solve_panel(sweep, panel, order.run_start[panel], order.run_start[panel + 1])
    mark_missing(sweep, order.run_start[panels.count], block.count)
    return 0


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
    cdef vec* memory = NULL
    cdef vec x, q_scale
    block.fault = 0
    if block.coordinate in (FROM_U0, FROM_AXES) or (block.shape.constant and count > 1):
        memory = reserve(scratch, &scratch.sweep, 2 * vectors)
        if memory == NULL:
            return NO_MEMORY
        read_aspects(block, memory, memory + vectors)
        sweep.aspect = Column(<const double*>memory, False)
    if block.panels == NULL:
        solve_unrelated(&sweep)
    else:
        solve_on_panels(&sweep)
    if block.outputs[Q] != NULL and stored_as(block, Q) == KC_A and may_go_on(&sweep):
        for i in range(vectors):
            x = load(block.outputs[Q], i * LANES, count)
            q_scale = memory[vectors + i] if block.coordinate == FROM_U0 else q_per_x2(
                load_column(sweep.aspect, i * LANES, count)
            )
            store(block.outputs[Q], i * LANES, count, x * x * q_scale)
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
            pose(&search, family, load(n, 0, lanes), splat(1.0), splat(aspect))
            if not count_roots(&search, splat(x), &count, scratch):
                return failure(scratch)
            for i in range(lanes):
                counts[start + 2 * i] = <int64_t>lane(count, i)
            check_for_interrupt(scratch)
            start += 2 * LANES
    return SOLVED
