# The characteristic exponent at each of many points.


cdef int evaluate_exponents(
    Column a, Column q, Py_ssize_t count, double* pairs, Scratch* scratch
) except -1 nogil:
    """`pairs` takes the real and the imaginary part of each."""
    cdef Determinants determinants
    cdef vec some_a, some_q
    cdef mask known
    cdef Py_ssize_t vector, start, i
    cdef double* pair
    for vector in range(vectors_for(count)):
        start = vector * LANES
        some_a = load_column(a, start, count)
        some_q = load_column(q, start, count)
        known = invert(is_nan(some_a + some_q))
        determinants = hill_determinants(where(known, some_a), where(known, some_q), scratch)
        for i in range(min(<Py_ssize_t>LANES, count - start)):
            pair = pairs + 2 * (start + i)
            if isnan(lane(some_a + some_q, i)):
                pair[0] = pair[1] = NAN
            else:
                exponent_in_lane(&determinants, some_a, i, pair)
        check_for_interrupt(scratch)
    return SOLVED
