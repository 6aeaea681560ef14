# Arrays in and out of lanes. Spare lanes repeat the last value, which is a sound problem.


cdef inline Py_ssize_t vectors_for(Py_ssize_t count) noexcept nogil:
    return (count + LANES - 1) // LANES


cdef inline vec load(const double* data, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef double[LANES] padded
    cdef Py_ssize_t i
    if start + LANES <= stop:
        return (<const vec*>(data + start))[0]
    for i in range(LANES):
        padded[i] = data[min(start + i, stop - 1)]
    return (<vec*>&padded[0])[0]


cdef inline vec load_column(Column column, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    if column.constant:
        return splat(column.data[0])
    return load(column.data, start, stop)


cdef inline void store(double* data, Py_ssize_t start, Py_ssize_t stop, vec value) noexcept nogil:
    cdef Py_ssize_t i
    if start + LANES <= stop:
        (<vec*>(data + start))[0] = value
    else:
        for i in range(stop - start):
            data[start + i] = lane(value, i)


cdef inline vec gather(
    Column column, const uint16_t* point_at, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    """As load_column(), from the points at these places. NULL puts each point at its own."""
    cdef double[LANES] values
    cdef Py_ssize_t i
    if column.constant or point_at == NULL:
        return load_column(column, start, stop)
    for i in range(LANES):
        values[i] = column.data[point_at[min(start + i, stop - 1)]]
    return (<vec*>&values[0])[0]


cdef inline void scatter(
    double* data, const uint16_t* point_at, Py_ssize_t start, Py_ssize_t stop, vec value
) noexcept nogil:
    cdef Py_ssize_t i
    if point_at == NULL:
        store(data, start, stop, value)
    else:
        for i in range(min(<Py_ssize_t>LANES, stop - start)):
            data[point_at[start + i]] = lane(value, i)


cdef void find_extent(
    const double* data, Py_ssize_t count, double* least, double* greatest
) noexcept nogil:
    """Widen the two to hold every value that is not NaN."""
    cdef vec low = splat(least[0]), high = splat(greatest[0]), some
    cdef Py_ssize_t i
    for i in range(vectors_for(count)):
        some = load(data, i * LANES, count)
        low = vmin(some, low)
        high = vmax(some, high)
    least[0] = lowest(low)
    greatest[0] = highest(high)
