# The figures of many cavities, from columns of their sizes and of their cross-sections' results.

cdef enum:
    RESONATOR_FIELDS = 7


def section_quantities(int figure, int family):
    """The quantities of the cross-section that a figure is made from."""
    walls = [WALL_NORMAL] if family & FAMILY_TM else [WALL_VALUE, WALL_TANGENTIAL]
    if figure == FREQUENCY:
        return (KC_A,)
    if figure == FREQUENCY_GRADIENT:
        return KC_A, SLOPE
    if figure == QUALITY_GRADIENT:
        return KC_A, SLOPE, *walls, *[wall + WALL_VALUE_SLOPE - WALL_VALUE for wall in walls]
    return KC_A, *walls


cdef struct Inputs:
    Resonator cavity
    vec[QUANTITY_COUNT] section


def resonate_points(int figure, int family, cavity_columns, section_columns, outputs):
    """The two lists of columns follow Resonator's fields and section_quantities()."""
    cdef Py_ssize_t count = len(outputs[0]), varying = 0, start, vector, i
    cdef const double* sources[RESONATOR_FIELDS + QUANTITY_COUNT]
    cdef Py_ssize_t[RESONATOR_FIELDS + QUANTITY_COUNT] places
    cdef double* targets[3]
    cdef vec[3] results
    cdef Column column
    cdef Inputs inputs
    cdef vec* fields = <vec*>&inputs
    wanted = [RESONATOR_FIELDS + quantity for quantity in section_quantities(figure, family)]
    for i, values in zip(
        [*range(RESONATOR_FIELDS), *wanted], [*cavity_columns, *section_columns], strict=True
    ):
        column = column_of(values, count)
        fields[i] = splat(column.data[0])
        if not column.constant:
            sources[varying] = column.data
            places[varying] = i
            varying += 1
    for i in range(figure_size(figure)):
        targets[i] = output_of(outputs[i], count)
    with nogil:
        for vector in range(vectors_for(count)):
            start = vector * LANES
            for i in range(varying):
                fields[places[i]] = load(sources[i], start, count)
            resonate(figure, family & FAMILY_TM, &inputs.cavity, inputs.section, results)
            for i in range(figure_size(figure)):
                store(targets[i], start, count, results[i])
