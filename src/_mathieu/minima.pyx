"""Many local minima of smooth functions on the square [-1, 1]^2, refined together.

Each step fits a quadratic to a stencil of 3 x 3 values and moves to its least value within the
stencil. That is Newton's method, made safe at edges, in corners and along a flat valley.
"""

from libc.math cimport INFINITY, fabs

import numpy as np

# The caller's grid puts at most this many radians of phase between its points.
GRID_PHASE = 0.3

cdef double COARSEST = GRID_PHASE
# A fit over r radians places a minimum to about r^2, and so gets its value to about r^4.
cdef double SETTLED_SPREAD = 1e-7, FINEST = 1e-9, ROUNDING = 1e-15
cdef enum:
    MAX_STEPS = 400
    TRIAL = 9  # the stencil's nine points come first, by rows of equal s


cdef struct Fit:
    double s, t, value  # the least value, and its place in units of the stencil


cdef inline double clipped(double value, double limit) noexcept:
    return max(-limit, min(value, limit))


cdef Fit least_of_fit(const double* v) noexcept:
    cdef double by_s = (v[7] - v[1]) / 2, by_t = (v[5] - v[3]) / 2
    cdef double by_ss = v[7] + v[1] - 2 * v[4], by_tt = v[5] + v[3] - 2 * v[4]
    cdef double by_st = (v[8] + v[0] - v[2] - v[6]) / 4, determinant = by_ss * by_tt - by_st * by_st
    cdef double s, t, slope, bend, along, value
    cdef Fit best = Fit(0.0, 0.0, INFINITY)
    cdef const double* middle
    cdef int edge, side, stride
    if determinant > 0 and by_ss > 0:
        s = (by_st * by_t - by_tt * by_s) / determinant
        t = (by_st * by_s - by_ss * by_t) / determinant
        if fabs(s) < 1 and fabs(t) < 1:
            return Fit(s, t, v[4] + (s * by_s + t * by_t) / 2)
    # Each edge has a parabola of its own: two at s = -1 and 1, and two at t = -1 and 1.
    for edge in range(4):
        side, stride = 2 * (edge % 2) - 1, 1 if edge < 2 else 3
        middle = v + 4 + side * (4 - stride)
        slope = ((middle + stride)[0] - (middle - stride)[0]) / 2
        bend = (middle + stride)[0] + (middle - stride)[0] - 2 * middle[0]
        along = clipped(-slope / bend, 1.0) if bend > 0 else -1.0 if slope > 0 else 1.0
        value = middle[0] + along * (slope + bend / 2 * along)
        if value < best.value:
            best = Fit(side, along, value) if edge < 2 else Fit(along, side, value)
    return best


cdef struct Search:
    Py_ssize_t index
    double s, t   # the point on trial
    double phase  # the stencil's half-width, in radians
    bint is_last


cdef void advance(
    Search* search, const double* values, const double* s, const double* t, double* best,
    double* place,
) noexcept:
    cdef bint went_uphill = values[TRIAL] > best[0]
    cdef double low = values[TRIAL], high = low
    cdef int i
    for i in range(TRIAL + 1):
        low, high = min(low, values[i]), max(high, values[i])
        if values[i] < best[0]:
            best[0], place[0], place[1] = values[i], s[i], t[i]
    cdef Fit fit = least_of_fit(values)
    search.s = s[4] + fit.s * (s[7] - s[4])
    search.t = t[4] + fit.t * (t[5] - t[4])
    cdef bint at_rim = (fabs(fit.s) == 1 and fabs(search.s) < 1 - ROUNDING) or (
        fabs(fit.t) == 1 and fabs(search.t) < 1 - ROUNDING
    )
    cdef bint is_stuck = best[0] - fit.value <= ROUNDING * fabs(best[0])
    search.is_last = search.phase < FINEST or (
        high - low <= SETTLED_SPREAD * fabs(best[0]) and (is_stuck or not at_rim)
    )
    if not at_rim:
        search.phase *= min(search.phase, 0.25)  # only a step inside the stencil earns this pace
    elif went_uphill or is_stuck:
        search.s, search.t = place[0], place[1]
        search.phase *= 0.2
    else:
        search.phase *= 2.0
    search.phase = max(FINEST / 2, min(search.phase, COARSEST))


def refine_minima(function, const double[:, ::1] starts, double s_spacing, double t_spacing):
    """The least value near each start, and its place. The spacings are those of the grid.

    `function` takes the indices of some starts, and a row of each coordinate for each of them.
    """
    cdef Py_ssize_t active = starts.shape[0], going, row, i
    cdef double[::1] best = np.full(active, np.inf)
    cdef double[:, ::1] places = np.array(starts)
    cdef double[::1] memory = np.empty((active + 1) * sizeof(Search) // sizeof(double) + 1)
    cdef Search* searches = <Search*>&memory[0]
    cdef Search* search
    cdef const double[:, ::1] values
    cdef double s_reach, t_reach
    cdef bint was_last
    indices, points = np.empty(active, np.intp), np.empty((2, active, TRIAL + 1))
    cdef Py_ssize_t[::1] index = indices
    cdef double[:, ::1] s = points[0], t = points[1]
    for row in range(active):
        searches[row] = Search(row, starts[row, 0], starts[row, 1], COARSEST, False)
    for _ in range(MAX_STEPS):
        if not active:
            break
        for row in range(active):
            search = &searches[row]
            index[row] = search.index
            s_reach = search.phase / COARSEST * s_spacing
            t_reach = search.phase / COARSEST * t_spacing
            for i in range(TRIAL):
                s[row, i] = clipped(clipped(search.s, 1 - s_reach) + (i // 3 - 1) * s_reach, 1.0)
                t[row, i] = clipped(clipped(search.t, 1 - t_reach) + (i % 3 - 1) * t_reach, 1.0)
            s[row, TRIAL], t[row, TRIAL] = clipped(search.s, 1.0), clipped(search.t, 1.0)
        values = function(indices[:active], points[0, :active], points[1, :active])
        going = 0
        for row in range(active):
            search = &searches[row]
            was_last = search.is_last
            advance(
                search, &values[row, 0], &s[row, 0], &t[row, 0], &best[search.index],
                &places[search.index, 0],
            )
            if not was_last:
                searches[going] = search[0]
                going += 1
        active = going
    return best.base, places.base
