# Sort points into groups that share their parameters, so that each set is solved once.

cdef enum:
    # Large, because a set of parameters that spans two blocks is solved twice.
    GROUPED_BLOCK = 1 << 18
    # Sixteen classes to each doubling of the recurrences' length, for each class of order.
    GROUP_SIZE_BITS = 4


cdef struct Parameters:
    # Up to three columns, of which the first is the order n.
    int count
    Column[3] columns
    bint second_is_q


cdef inline bint is_missing(const Parameters* sets, Py_ssize_t point) noexcept nogil:
    cdef double total = 0.0
    cdef int i
    for i in range(sets.count):
        total += element(sets.columns[i], point)
    return total != total


cdef inline bint is_same(const Parameters* sets, Py_ssize_t one, Py_ssize_t other) noexcept nogil:
    cdef int i
    for i in range(sets.count):
        if element(sets.columns[i], one) != element(sets.columns[i], other):
            return False
    return True


cdef inline uint64_t hash_of(const Parameters* sets, Py_ssize_t point) noexcept nogil:
    """Multiplicative hashing by 2^64 over the golden ratio. The high bits are the good ones."""
    cdef uint64_t mixed = 0, pattern
    cdef int i
    for i in range(sets.count):
        if not sets.columns[i].constant:
            memcpy(&pattern, &sets.columns[i].data[point], sizeof(double))
            mixed = (mixed ^ pattern ^ (pattern >> 32)) * <uint64_t>0x9e3779b97f4a7c15
    return mixed


cdef inline Py_ssize_t class_of(const Parameters* sets, Py_ssize_t point) noexcept nogil:
    cdef double n = element(sets.columns[0], point), other = element(sets.columns[1], point)
    return size_class(
        recurrence_length(n, other) if sets.second_is_q else n + 20.0 * other, GROUP_SIZE_BITS
    )


cdef Py_ssize_t number_groups(
    const Parameters* sets, Py_ssize_t count, Py_ssize_t* group_of, Py_ssize_t* leader,
    Workspace* workspace,
) except -1 nogil:
    """Set each point's group, or -1 if it is missing, and each group's first point."""
    cdef Py_ssize_t groups = 0, point, slot
    cdef int bits = 2
    while (1 << bits) < 2 * count:
        bits += 1
    cdef int* table = <int*>borrow(workspace, 1 << (bits - 1))
    memset(table, 0xff, sizeof(int) << bits)
    for point in range(count):
        if is_missing(sets, point):
            group_of[point] = -1
            continue
        slot = hash_of(sets, point) >> (64 - bits)
        while table[slot] >= 0 and not is_same(sets, leader[table[slot]], point):
            slot = (slot + 1) & ((1 << bits) - 1)
        if table[slot] < 0:
            table[slot] = groups
            leader[groups] = point
            groups += 1
        group_of[point] = table[slot]
    return groups


cdef int rank_groups(
    const Parameters* sets, Py_ssize_t groups, Py_ssize_t* leader, Workspace* workspace
) except -1 nogil:
    """Replace each group's leader by its rank: by the class of n and then by size."""
    cdef Py_ssize_t* key = <Py_ssize_t*>borrow(workspace, groups)
    cdef Py_ssize_t low = 1 << 30, high = 0, group, i
    for group in range(groups):
        key[group] = class_of(sets, leader[group])
        low = min(low, key[group])
        high = max(high, key[group])
    cdef Py_ssize_t classes = max(high - low + 1, 1)
    cdef Py_ssize_t* before = <Py_ssize_t*>borrow(workspace, ORDER_CLASSES * classes + 1)
    memset(before, 0, (ORDER_CLASSES * classes + 1) * sizeof(Py_ssize_t))
    for group in range(groups):
        key[group] += order_class(element(sets.columns[0], leader[group])) * classes - low
        before[key[group] + 1] += 1
    for i in range(ORDER_CLASSES * classes):
        before[i + 1] += before[i]
    for group in range(groups):
        leader[group] = before[key[group]]
        before[key[group]] += 1
    return 0


cdef int find_groups(
    const Parameters* sets, Py_ssize_t count, Groups* groups, Workspace* workspace
) except -1 nogil:
    """A point with a NaN among its parameters is in no group."""
    cdef Py_ssize_t point = 1, group, i
    cdef Py_ssize_t* starts
    cdef bint is_constant = True
    for i in range(sets.count):
        is_constant = is_constant and sets.columns[i].constant
    while not is_constant and point < count and is_same(sets, 0, point):
        point += 1
    if is_constant or point == count:
        starts = <Py_ssize_t*>borrow(workspace, 2)
        starts[0] = 0
        starts[1] = count
        groups[0] = Groups(0 if is_missing(sets, 0) else 1, starts, NULL)
        return 0

    cdef Py_ssize_t* group_of = <Py_ssize_t*>borrow(workspace, 4 * count + 2)
    cdef Py_ssize_t* rank = group_of + count
    cdef Py_ssize_t* point_at = rank + count
    starts = point_at + count
    groups[0] = Groups(number_groups(sets, count, group_of, rank, workspace), starts, point_at)
    rank_groups(sets, groups.count, rank, workspace)
    # A counting sort by rank.
    memset(starts, 0, (groups.count + 2) * sizeof(Py_ssize_t))
    for point in range(count):
        if group_of[point] >= 0:
            starts[rank[group_of[point]] + 2] += 1
    for group in range(groups.count):
        starts[group + 2] += starts[group + 1]
    for point in range(count):
        if group_of[point] >= 0:
            point_at[starts[rank[group_of[point]] + 1]] = point
            starts[rank[group_of[point]] + 1] += 1
    return 0


cdef inline void blank_unless_all(
    const Groups* groups, double* output, Py_ssize_t count
) noexcept nogil:
    """Put NaN where the kernels will write nothing."""
    cdef Py_ssize_t i
    if output != NULL and (not groups.count or groups.starts[groups.count] < count):
        for i in range(count):
            output[i] = NAN
