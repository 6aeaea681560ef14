# Put a block's points in an order in which like problems share a vector.

cdef enum:
    # Four classes to each doubling of the recurrences' length, for even and then for odd orders.
    SIZE_BITS = 2
    SIZE_CLASSES = 24 << SIZE_BITS
    # After them come the points that are NaN, and those that need no solving.
    MISSING_KEY = 2 * SIZE_CLASSES
    DONE_KEY = MISSING_KEY + 1


cdef struct Order:
    uint16_t[BLOCK] key, point_at
    uint16_t[DONE_KEY + 3] run_start  # key k has the places run_start[k] to run_start[k + 1]


cdef void sort_by_key(Order* order, Py_ssize_t count) noexcept nogil:
    """A stable counting sort."""
    cdef uint16_t* run_start = order.run_start
    cdef Py_ssize_t i
    memset(run_start, 0, sizeof(order.run_start))
    for i in range(count):
        run_start[order.key[i] + 2] += 1
    for i in range(DONE_KEY + 1):
        run_start[i + 2] += run_start[i + 1]
    for i in range(count):
        order.point_at[run_start[order.key[i] + 1]] = i
        run_start[order.key[i] + 1] += 1


cdef inline void find_keys(vec n, vec p, vec aspect, uint16_t* keys) noexcept nogil:
    """By the parity of n, and then by an empirical length of the recurrences."""
    cdef vec length = n + 3.0 * p + 2.0 * vsqrt(p * (n + 20.0) / aspect)
    cdef Py_ssize_t i
    for i in range(LANES):
        keys[i] = MISSING_KEY if isnan(lane(length, i)) else (
            min(size_class(lane(length, i), SIZE_BITS), SIZE_CLASSES - 1)
            + <int>lane(n, i) % 2 * SIZE_CLASSES
        )
