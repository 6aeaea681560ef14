# The figures of a block of cavities, from their sizes and their cross-sections' quantities.

cdef enum:
    MAX_STREAMS = 40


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


cdef inline void attach_surface(
    Streams* streams, Surface* surface, const SurfaceColumns* given
) noexcept nogil:
    surface.is_rough = given.roughness.data != NULL
    surface.is_given = given.resistance.data != NULL
    attach(streams, &surface.skin, given.skin)
    if surface.is_rough:
        attach(streams, &surface.roughness, given.roughness)
    if surface.is_given:
        attach(streams, &surface.resistance, given.resistance)
        attach(streams, &surface.reactance, given.reactance)
        attach(streams, &surface.resistance_rate, given.resistance_rate)


cdef inline void load_streams(
    const Streams* inputs, Py_ssize_t start, Py_ssize_t count
) noexcept nogil:
    cdef int i
    for i in range(inputs.count):
        inputs.vectors[i][0] = load(inputs.arrays[i], start, count)


cdef inline inlined resonate_streams(
    int needs, bint tm, bint is_plain, Resonator* cavity, const vec* section, vec* figures,
    const Streams* inputs, const Streams* outputs, Py_ssize_t count,
) noexcept nogil:
    cdef Py_ssize_t vector, i
    for vector in range(vectors_for(count)):
        load_streams(inputs, vector * LANES, count)
        resonate(needs, tm, is_plain, cavity, section, figures)
        for i in range(outputs.count):
            store(outputs.arrays[i], vector * LANES, count, outputs.vectors[i][0])


cdef void resonate_block(FigureBlock* block) noexcept nogil:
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
    if block.needs & NEEDS_WALLS:
        attach(&inputs, &cavity.mu_r, given.mu_r)
        attach(&inputs, &cavity.loss_tangent, given.loss_tangent)
        attach_surface(&inputs, &cavity.side, &given.side)
        if not given.is_one_surface:
            attach_surface(&inputs, &cavity.ends, &given.ends)
    for i in range(QUANTITY_COUNT):
        if block.section[i].data != NULL:
            attach(&inputs, &section[i], block.section[i])
    cavity.with_parts = False
    for i in range(FIGURE_COUNT):
        if block.outputs[i] != NULL:
            attach(&outputs, &figures[i], Column(block.outputs[i], False))
            cavity.with_parts |= i != QUALITY and needs_of(i) == NEEDS_WALLS
    cavity.is_guide = given.frequency.data != NULL
    cavity.is_one_surface = given.is_one_surface
    cavity.steepness = cavity.impedance = splat(0.0)
    cdef bint tm = block.family & FAMILY_TM, is_plain = not cavity.is_guide
    if block.needs == NEEDS_WALLS:
        is_plain &= cavity.is_one_surface and not (
            cavity.with_parts or cavity.side.is_rough or cavity.side.is_given
        )
    # With constants in their place, the compiler makes a short loop for each of the common calls.
    if is_plain and block.needs == 0:
        resonate_streams(0, tm, True, &cavity, section, figures, &inputs, &outputs, block.count)
    elif is_plain and block.needs == NEEDS_WALLS:
        resonate_streams(
            NEEDS_WALLS, tm, True, &cavity, section, figures, &inputs, &outputs, block.count
        )
    else:
        resonate_streams(
            block.needs, tm, False, &cavity, section, figures, &inputs, &outputs, block.count
        )
    if block.needs & NEEDS_WALLS:
        block.extremes.steepness = max(block.extremes.steepness, highest(cavity.steepness))
        block.extremes.impedance = max(
            block.extremes.impedance, highest(cavity.impedance) * OHMS_PER_DEPTH_AND_HERTZ ** 2
        )


cdef double find_impedances(
    const SurfaceColumns* given, Column hertz, Py_ssize_t count, double* real, double* imaginary
) noexcept nogil:
    """In ohms. Return the greatest steepness."""
    cdef vec frequency, root_f, steepness = splat(0.0)
    cdef Surface surface
    cdef Streams inputs
    cdef Skins skins
    cdef Py_ssize_t vector, start
    inputs.count = 0
    attach(&inputs, &frequency, hertz)
    attach_surface(&inputs, &surface, given)
    for vector in range(vectors_for(count)):
        start = vector * LANES
        load_streams(&inputs, start, count)
        root_f = vsqrt(frequency)
        skins = skins_of(&surface, frequency, root_f)
        steepness = vmax(skins.steepness, steepness)
        store(real, start, count, OHMS_PER_DEPTH_AND_HERTZ * root_f * skins.resistive)
        store(imaginary, start, count, OHMS_PER_DEPTH_AND_HERTZ * root_f * skins.reactive)
    return highest(steepness)
