# Put a block's points in an order in which like problems share a vector.

cdef enum:
    # Four classes to each doubling of the recurrences' length, for even and then for odd orders.
    SIZE_BITS = 2
    SIZE_CLASSES = 24 << SIZE_BITS


cdef struct Order:
    uint16_t[BLOCK] key, point_at
    uint16_t[MAX_PANELS + 3] run_start  # key k has the places run_start[k] to run_start[k + 1]


cdef void sort_by_key(Order* order, Py_ssize_t count, Py_ssize_t key_count) noexcept nogil:
    """A stable counting sort."""
    cdef uint16_t* run_start = order.run_start
    cdef Py_ssize_t i
    memset(run_start, 0, (key_count + 2) * sizeof(uint16_t))
    for i in range(count):
        run_start[order.key[i] + 2] += 1
    for i in range(key_count):
        run_start[i + 2] += run_start[i + 1]
    for i in range(count):
        order.point_at[run_start[order.key[i] + 1]] = i
        run_start[order.key[i] + 1] += 1


cdef inline uint16_t key_of_root(double n, double p, double aspect) noexcept nogil:
    """By the parity of n, and then by an empirical length of the recurrences. NaN comes last."""
    cdef double length = n + 3.0 * p + 2.0 * sqrt(p * (n + 20.0) / aspect)
    if length != length:
        return 2 * SIZE_CLASSES
    return min(size_class(length, SIZE_BITS), SIZE_CLASSES - 1) + <int>n % 2 * SIZE_CLASSES
