# A sweep's points, a block at a time: read, sorted so that like problems share lanes, written.

cdef enum:
    BLOCK = 1024  # with its results, it stays in the first-level cache
    PADDED_BLOCK = BLOCK + 8

cpdef enum:
    # What the shape columns hold. The last is for panels that hold the answers as they are wanted.
    FROM_ASPECT, FROM_U0, FROM_AXES, FROM_PANEL_VARIABLE


cdef struct Sweep:
    # The block in hand. These come first, so that each starts on a cache line.
    double[PADDED_BLOCK] aspect, q_scale, sorted_aspect
    double[QUANTITY_COUNT][PADDED_BLOCK] results  # in sorted order
    uint16_t[BLOCK] key, position, origin
    uint16_t[MAX_PANELS + 2] run_start
    Py_ssize_t start, size
    bint shuffled  # whether it had to be sorted

    int family, coordinate, deepest
    Column n, p, shape, other_axis, guess
    Py_ssize_t output_count
    int[QUANTITY_COUNT] quantities
    double* outputs[QUANTITY_COUNT]
    Py_ssize_t outside, unconverged  # a point at fault, or -1
    Scratch scratch


cdef void read_block(Sweep* sweep) noexcept nogil:
    cdef Py_ssize_t start = sweep.start, stop = start + sweep.size, i
    cdef Column shape = sweep.shape, other_axis = sweep.other_axis
    cdef int coordinate = sweep.coordinate
    cdef vec* aspect = <vec*>&sweep.aspect[0]
    cdef vec* q_scale = <vec*>&sweep.q_scale[0]
    cdef vec value
    for i in range(vectors_for(sweep.size)):
        value = load_column(shape, start + i * LANES, stop)
        if coordinate == FROM_U0:
            aspect[i] = aspect_from_u0(value, &q_scale[i])
            continue
        if coordinate == FROM_AXES:
            value = aspect_of_axes(value, load_column(other_axis, start + i * LANES, stop))
        aspect[i] = value
        q_scale[i] = q_per_x2(value)


cdef void sort_block(Sweep* sweep, Py_ssize_t key_count) noexcept nogil:
    """A counting sort by key. Afterwards key k has places run_start[k] to run_start[k + 1]."""
    cdef uint16_t* run_start = sweep.run_start
    cdef Py_ssize_t i, place
    memset(run_start, 0, (key_count + 1) * sizeof(uint16_t))
    for i in range(sweep.size):
        sweep.position[i] = run_start[sweep.key[i] + 1]
        run_start[sweep.key[i] + 1] += 1
    for i in range(key_count):
        run_start[i + 1] += run_start[i]
    for i in range(sweep.size):
        place = sweep.position[i] + run_start[sweep.key[i]]
        sweep.position[i] = place
        sweep.sorted_aspect[place] = sweep.aspect[i]
    sweep.shuffled = True


cdef inline void keep_results(Sweep* sweep, Py_ssize_t place, const vec* values) noexcept nogil:
    """Spare lanes spill into the next run, which is solved later and overwrites them."""
    cdef Py_ssize_t slot
    cdef int quantity
    for slot in range(sweep.output_count):
        quantity = sweep.quantities[slot]
        (<vec*>&sweep.results[slot][place])[0] = values[KC_A if quantity == Q else quantity]


cdef void mark_missing(Sweep* sweep, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    cdef Py_ssize_t slot, place
    for slot in range(sweep.output_count):
        for place in range(first, stop):
            sweep.results[slot][place] = 0.0 if sweep.quantities[slot] == ITERATIONS else NAN


cdef void write_block(Sweep* sweep) noexcept nogil:
    cdef Py_ssize_t size = sweep.size, slot, i, vector
    cdef double* output
    cdef const double* results
    cdef vec x
    for slot in range(sweep.output_count):
        output = sweep.outputs[slot] + sweep.start
        results = sweep.results[slot]
        if sweep.shuffled:
            for i in range(size):
                output[i] = results[sweep.position[i]]
            results = output
        if sweep.quantities[slot] == Q and sweep.coordinate != FROM_PANEL_VARIABLE:
            for vector in range(vectors_for(size)):
                i = vector * LANES
                x = load(results, i, size)
                store(output, i, size, x * x * (<vec*>&sweep.q_scale[i])[0])
        elif not sweep.shuffled:
            memcpy(output, results, size * sizeof(double))


cdef Py_ssize_t point_at(const Sweep* sweep, Py_ssize_t place) noexcept nogil:
    cdef Py_ssize_t i = 0
    if not sweep.shuffled:
        return sweep.start + place
    while sweep.position[i] != place:
        i += 1
    return sweep.start + i
