# The boundary with Python: arrays in and out of lanes, and Ctrl-C.

from cpython.exc cimport PyErr_CheckSignals


cdef struct Column:
    const double* data
    bint constant


cdef Column column_of(const double[::1] values, Py_ssize_t count) except *:
    """View `count` values, or one that stands for them all. The caller keeps the array alive."""
    if values.shape[0] != count and values.shape[0] != 1:
        raise ValueError(f"a column has {values.shape[0]} values, not 1 or {count}")
    return Column(&values[0], values.shape[0] == 1)


cdef double* output_of(double[::1] values, Py_ssize_t count) except NULL:
    if values.shape[0] != count or count == 0:
        raise ValueError(f"an output has {values.shape[0]} values, not {count}")
    return &values[0]


cdef inline Py_ssize_t vectors_for(Py_ssize_t count) noexcept nogil:
    return (count + LANES - 1) // LANES


cdef inline double element(Column column, Py_ssize_t index) noexcept nogil:
    return column.data[0 if column.constant else index]


cdef inline vec load(const double* data, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """Lanes from data[start:stop]. Spare lanes repeat the last value, which is a sound problem."""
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


cdef inline int check_for_interrupt(Scratch* scratch, object poll) except -1 nogil:
    """After some tens of milliseconds of work, let Ctrl-C or the caller's `poll` raise."""
    if scratch.work > 2e6:
        scratch.work = 0.0
        with gil:
            PyErr_CheckSignals()
            poll()
    return 0


def extent_of(const double[::1] values):
    """The least and the greatest value that is not NaN, in one pass. With none, inf and -inf."""
    cdef Py_ssize_t count = values.shape[0], i
    cdef const double* data = &values[0]
    cdef vec low = splat(INFINITY), high = splat(-INFINITY), some
    with nogil:
        for i in range(vectors_for(count)):
            some = load(data, i * LANES, count)
            low = vmin(some, low)
            high = vmax(some, high)
    return lowest(low), highest(high)
