# Many roots of one family: from cold starts, from panels' seeds, or by interpolation alone.

cdef enum:
    SIZE_CLASSES = 96


cdef int solve_lanes(
    Sweep* sweep, Search* search, Py_ssize_t place, Py_ssize_t stop
) except -1 nogil:
    cdef vec[QUANTITY_COUNT] values
    cdef int status = solve_posed(search, sweep.deepest, values, &sweep.scratch)
    cdef Py_ssize_t i
    cdef vec outside
    if status == NO_MEMORY:
        raise_failure(status)
    keep_results(sweep, place, values)
    if status == SOLVED:
        return 0
    outside = where(past_q_limit(search.x, search.aspect), splat(1.0))
    for i in range(min(<Py_ssize_t>LANES, stop - place)):
        if status == OUTSIDE_DOMAIN:
            if lane(outside, i):
                sweep.outside = point_at(sweep, place + i)
        elif lane(search.iterations, i) == 0.0:
            sweep.unconverged = point_at(sweep, place + i)
            mark_missing(sweep, place + i, place + i + 1)
    return 0


cdef inline uint16_t size_class(double n, double p, double aspect) noexcept nogil:
    """Four classes to each doubling of the recurrences' length, even orders before odd ones."""
    cdef double length = n + 3.0 * p + 2.0 * sqrt(p * (n + 20.0) / aspect)
    cdef uint64_t pattern
    if length != length:
        return 2 * SIZE_CLASSES
    memcpy(&pattern, &length, sizeof(double))
    return min((pattern >> 50) - 4 * 1023, <uint64_t>SIZE_CLASSES - 1) + <int>n % 2 * SIZE_CLASSES


cdef inline vec gather_sorted(
    const Sweep* sweep, Column column, Py_ssize_t place, Py_ssize_t stop
) noexcept nogil:
    cdef double[LANES] values
    cdef Py_ssize_t i
    for i in range(LANES):
        values[i] = element(column, sweep.start + sweep.origin[min(place + i, stop - 1)])
    return (<vec*>&values[0])[0]


cdef int solve_unrelated(Sweep* sweep, object poll) except -1 nogil:
    """Search for every root in the block from a cold start, or from the caller's guess."""
    cdef Search search
    cdef Py_ssize_t i, parity, place, stop = 0
    for i in range(sweep.size):
        sweep.key[i] = size_class(
            element(sweep.n, sweep.start + i), element(sweep.p, sweep.start + i), sweep.aspect[i]
        )
    sort_block(sweep, 2 * SIZE_CLASSES + 1)
    for i in range(sweep.size):
        sweep.origin[sweep.position[i]] = i
    for parity in range(2):
        place = stop
        stop = sweep.run_start[(parity + 1) * SIZE_CLASSES]
        while place < stop and sweep.outside < 0:
            pose(
                &search, sweep.family, gather_sorted(sweep, sweep.n, place, stop),
                gather_sorted(sweep, sweep.p, place, stop), load(sweep.sorted_aspect, place, stop),
            )
            search.x = gather_sorted(sweep, sweep.guess, place, stop)
            solve_lanes(sweep, &search, place, stop)
            check_for_interrupt(&sweep.scratch, poll)
            place += LANES
    mark_missing(sweep, stop, sweep.size)
    return 0


cdef int solve_run(
    Sweep* sweep, Panels panels, Py_ssize_t panel, Py_ssize_t first, Py_ssize_t stop, object poll
) except -1 nogil:
    """Solve the points of one panel: by its polynomials, from them, or failing both, without."""
    cdef const double* aspects = &sweep.sorted_aspect[0] if sweep.shuffled else &sweep.aspect[0]
    cdef double centre = panels.centre[panel], inverse_radius = panels.inverse_radius[panel]
    cdef vec[QUANTITY_COUNT] values
    cdef Search search
    cdef vec t
    cdef Py_ssize_t slot, place, vector
    if panels.usable[panel] and not panels.seeds:
        for slot in range(sweep.output_count):
            interpolate_run(
                panels, panel, slot, <const vec*>(aspects + first),
                <vec*>&sweep.results[slot][first], vectors_for(stop - first),
            )
        return 0

    pose(&search, sweep.family, splat(sweep.n.data[0]), splat(sweep.p.data[0]), splat(centre))
    for vector in range(vectors_for(stop - first)):
        place = first + vector * LANES
        check_for_interrupt(&sweep.scratch, poll)
        search.aspect = load(aspects, place, stop)
        search.x = splat(0.0)
        if panels.usable[panel]:
            t = (search.aspect - centre) * inverse_radius
            search.x = panel_polynomial(panel_terms(panels, panel, 0), t, NULL)
            search.angular.lam = panel_polynomial(panel_terms(panels, panel, 1), t, NULL)
            if polish_roots(&search, &sweep.scratch) and describe_roots(
                &search, sweep.deepest, values, &sweep.scratch
            ):
                keep_results(sweep, place, values)
                continue
        solve_lanes(sweep, &search, place, stop)
    return 0


cdef int solve_on_panels(Sweep* sweep, Panels panels, object poll) except -1 nogil:
    cdef const uint16_t* panel_of_cell = &panels.panel_of_cell[0]
    cdef const vec* aspect = <const vec*>&sweep.aspect[0]
    cdef vec* results[QUANTITY_COUNT]
    cdef Py_ssize_t i, panel
    sweep.shuffled = False
    if panels.pickable:
        for i in range(sweep.output_count):
            results[i] = <vec*>&sweep.results[i][0]
        interpolate(panels, sweep.output_count, aspect, results, vectors_for(sweep.size))
        return 0
    panel = common_panel(panels, aspect, vectors_for(sweep.size))
    if panel >= 0:
        return solve_run(sweep, panels, panel, 0, sweep.size, poll)

    for i in range(sweep.size):
        sweep.key[i] = panel_of_cell[cell_of(sweep.aspect[i])]
    sort_block(sweep, panels.count + 1)
    for panel in range(panels.count):
        solve_run(sweep, panels, panel, sweep.run_start[panel], sweep.run_start[panel + 1], poll)
    mark_missing(sweep, sweep.run_start[panels.count], sweep.size)
    return 0


cdef void interpolate_in_place(Sweep* sweep, Panels panels, Py_ssize_t count) noexcept nogil:
    """Take whole blocks straight from input to output, so that arithmetic hides their traffic."""
    cdef vec* outputs[QUANTITY_COUNT]
    cdef Py_ssize_t slot
    while sweep.start + BLOCK <= count:
        for slot in range(sweep.output_count):
            outputs[slot] = <vec*>(sweep.outputs[slot] + sweep.start)
        interpolate(
            panels, sweep.output_count, <const vec*>(sweep.shape.data + sweep.start), outputs,
            BLOCK // LANES,
        )
        sweep.start += BLOCK


def solve_points(
    int family, n, p, int coordinate, shape, other_axis, guess,
    tuple quantities, outputs, Panels panels, poll,
):
    """Write each quantity to its output. The caller has checked all the domain but q's limit.

    Return the index of a point past that limit and of one that did not converge, each -1 if none.
    With `panels`, n and p are single values.
    """
    cdef Py_ssize_t count = len(outputs[0]), slot
    cdef bint needs_no_conversion = coordinate == FROM_PANEL_VARIABLE or (
        coordinate == FROM_ASPECT and Q not in quantities
    )
    cdef void* memory = malloc(sizeof(Sweep) + 64)
    if memory == NULL:
        raise_failure(NO_MEMORY)
    cdef Sweep* sweep = <Sweep*>on_cache_line(memory)
    open_scratch(&sweep.scratch)
    try:
        sweep.family = family
        sweep.coordinate = coordinate
        sweep.n = column_of(n, count)
        sweep.p = column_of(p, count)
        sweep.shape = column_of(shape, count)
        sweep.other_axis = column_of(other_axis, count)
        sweep.guess = column_of(guess, count)
        sweep.deepest = max(quantities)
        sweep.output_count = len(quantities)
        for slot in range(sweep.output_count):
            sweep.quantities[slot] = quantities[slot]
            sweep.outputs[slot] = output_of(outputs[slot], count)
        sweep.outside = sweep.unconverged = -1
        sweep.start = 0
        # Spare lanes read past a run's end, and stale memory could hold slow subnormal numbers.
        memset(sweep.sorted_aspect, 0, sizeof(sweep.sorted_aspect))
        with nogil:
            if needs_no_conversion and panels is not None and panels.pickable:
                interpolate_in_place(sweep, panels, 0 if sweep.shape.constant else count)
            while sweep.start < count and sweep.outside < 0:
                sweep.size = min(<Py_ssize_t>BLOCK, count - sweep.start)
                read_block(sweep)
                if panels is None:
                    solve_unrelated(sweep, poll)
                else:
                    solve_on_panels(sweep, panels, poll)
                write_block(sweep)
                sweep.start += BLOCK
        return sweep.outside, sweep.unconverged
    finally:
        close_scratch(&sweep.scratch)
        free(memory)
