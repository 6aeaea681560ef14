# The figures of a block of cavities, from their sizes and their cross-sections' quantities.

cdef enum:
    MAX_STREAMS = 32


cdef struct Streams:
    # The arrays that vary, each with the vector that it is loaded into or stored from.
    int count
    double* arrays[MAX_STREAMS]
    vec* vectors[MAX_STREAMS]


cdef inline void attach(Streams* streams, vec* vector, Column column) noexcept nogil:
    """A constant is loaded here, once. A column with no data is not used."""
    vector[0] = splat(column.data[0] if column.data != NULL and column.constant else 0.0)
    if column.data != NULL and not column.constant:
        streams.arrays[streams.count] = <double*>column.data
        streams.vectors[streams.count] = vector
        streams.count += 1


cdef inline void resonate_streams(
    int needs, bint tm, const Resonator* cavity, const vec* section, vec* figures,
    const Streams* inputs, const Streams* outputs, Py_ssize_t count,
) noexcept nogil:
    cdef Py_ssize_t vector, i
    for vector in range(vectors_for(count)):
        for i in range(inputs.count):
            inputs.vectors[i][0] = load(inputs.arrays[i], vector * LANES, count)
        resonate(needs, tm, cavity, section, figures)
        for i in range(outputs.count):
            store(outputs.arrays[i], vector * LANES, count, outputs.vectors[i][0])


cdef void resonate_block(const FigureBlock* block) noexcept nogil:
    cdef const CavityColumns* given = &block.cavity
    cdef vec[QUANTITY_COUNT] section
    cdef vec[FIGURE_COUNT] figures
    cdef Resonator cavity
    cdef Streams inputs, outputs
    cdef int i
    inputs.count = outputs.count = 0
    attach(&inputs, &cavity.a, given.a)
    attach(&inputs, &cavity.b, given.b)
    attach(&inputs, &cavity.length, given.length)
    attach(&inputs, &cavity.m, given.m)
    attach(&inputs, &cavity.speed, given.speed)
    attach(&inputs, &cavity.frequency, given.frequency)
    attach(&inputs, &cavity.loss_tangent, given.loss_tangent)
    attach(&inputs, &cavity.side_skin, given.side_skin)
    attach(&inputs, &cavity.end_skin, given.end_skin)
    attach(&inputs, &cavity.side_exponent, given.side_exponent)
    attach(&inputs, &cavity.end_exponent, given.end_exponent)
    for i in range(QUANTITY_COUNT):
        attach(&inputs, &section[i], block.section[i])
    for i in range(FIGURE_COUNT):
        attach(&outputs, &figures[i], Column(block.outputs[i], False))
    cavity.is_guide = given.frequency.data != NULL
    cavity.with_parts = block.outputs[SIDE_QUALITY] != NULL or block.outputs[END_QUALITY] != NULL
    resonate_streams(
        block.needs, block.family & FAMILY_TM, &cavity, section, figures, &inputs, &outputs,
        block.count,
    )
