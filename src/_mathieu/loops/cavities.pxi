# The figures of a block of cavities, from their sizes and their cross-sections' quantities.


cdef void resonate_block(const FigureBlock* block) noexcept nogil:
    cdef const CavityColumns* given = &block.cavity
    cdef Py_ssize_t count = block.count, quantities = 0, outputs = 0, vector, at, i
    cdef int[QUANTITY_COUNT] needed
    cdef int[FIGURE_COUNT] wanted
    cdef vec[QUANTITY_COUNT] section
    cdef vec[FIGURE_COUNT] figures
    cdef Resonator cavity
    for i in range(QUANTITY_COUNT):
        if is_needed(i, block.needs, block.family):
            needed[quantities] = i
            quantities += 1
    for i in range(FIGURE_COUNT):
        if block.outputs[i] != NULL:
            wanted[outputs] = i
            outputs += 1
    memset(&cavity, 0, sizeof(cavity))
    cavity.is_guide = given.frequency.data != NULL
    cavity.with_parts = block.outputs[SIDE_QUALITY] != NULL or block.outputs[END_QUALITY] != NULL
    for vector in range(vectors_for(count)):
        at = vector * LANES
        cavity.a = load_column(given.a, at, count)
        cavity.b = load_column(given.b, at, count)
        cavity.length = load_column(given.length, at, count)
        cavity.m = load_column(given.m, at, count)
        cavity.speed = load_column(given.speed, at, count)
        if cavity.is_guide:
            cavity.frequency = load_column(given.frequency, at, count)
        if block.needs & NEEDS_WALLS:
            cavity.loss_tangent = load_column(given.loss_tangent, at, count)
            cavity.side_skin = load_column(given.side_skin, at, count)
            cavity.end_skin = load_column(given.end_skin, at, count)
            if block.needs & NEEDS_SLOPE:
                cavity.side_exponent = load_column(given.side_exponent, at, count)
                cavity.end_exponent = load_column(given.end_exponent, at, count)
        for i in range(quantities):
            section[needed[i]] = load_column(block.section[needed[i]], at, count)
        resonate(block.needs, block.family & FAMILY_TM, &cavity, section, figures)
        for i in range(outputs):
            store(block.outputs[wanted[i]], at, count, figures[wanted[i]])
