# Every root of a family between two bounds, at a cost that does not grow with the roots below.
#
# Roots rise with n and with p. So counting the roots of each order below both bounds gives the
# ranks in between, and the first order with none below the upper bound is the last to try.

cdef extern from *:
    """
    /* No root lies below the first zero of J_1', 1.8412, and no TM root below that of J_0. */
    #define LOWEST_TE_ROOT 1.84
    #define LOWEST_TM_ROOT 2.40
    """
    const double LOWEST_TE_ROOT, LOWEST_TM_ROOT


cdef enum:
    GUESS_POINTS = 6  # empirically, more make the guess no better


cdef struct Root:
    int family, n, p
    double x, lam


cdef double root_floor(int family, double aspect) noexcept nogil:
    """A bound under a family's roots. All but eTE lie above a strip as wide as the minor axis."""
    if not family:
        return LOWEST_TE_ROOT
    return max(LOWEST_TM_ROOT if family & FAMILY_TM else LOWEST_TE_ROOT, M_PI / (2.0 * aspect))


cdef int count_below(
    int family, Py_ssize_t first_n, Py_ssize_t orders, double aspect, double x, int64_t* counts,
    Workspace* workspace,
) except -1 nogil:
    cdef int status = SOLVED
    if x <= root_floor(family, aspect):
        memset(counts, 0, orders * sizeof(int64_t))
    else:
        status = VECTOR.count_roots(family, first_n, orders, aspect, x, counts, &workspace.scratch)
    return 0 if status == SOLVED else raise_failure(status)


cdef Py_ssize_t count_orders_below(
    int family, double aspect, double x, int64_t* counts, Workspace* workspace
) except -1 nogil:
    """Fill `counts` from the family's lowest order on, and return how many orders have a root."""
    cdef Py_ssize_t lowest = family & FAMILY_ODD, orders = 0, some
    cdef Py_ssize_t most = min(<Py_ssize_t>x, <Py_ssize_t>MAX_ORDER) + 1 - lowest  # since x > n
    while orders < most:
        some = min(2 * VECTOR.lanes, most - orders)
        count_below(family, lowest + orders, some, aspect, x, counts + orders, workspace)
        orders += some
        # eTE with n = 0 has no root of its own below that of n = 1, since q = 0 is not one.
        if not counts[orders - 1] and (family or orders > 1):
            break
    return orders


cdef inline Root guess_from(const Root* root, Py_ssize_t known) noexcept nogil:
    """The roots of one order lie on a smooth curve in p, so extend those before this one.

    A polynomial through the last few has alternating binomial coefficients as its weights.
    """
    cdef Root guess = Root(root.family, root.n, root.p, 0.0, 0.0 if known >= 2 else NAN)
    cdef Py_ssize_t points = min(known, <Py_ssize_t>GUESS_POINTS) if known >= 2 else 0, back
    cdef double weight = -1.0
    for back in range(1, points + 1):
        weight *= (back - 1.0 - points) / back
        guess.x += weight * (root - back).x
        guess.lam += weight * (root - back).lam
    return guess


@cython.final
cdef class RootList:
    """Roots of one cross-section, as they are found."""

    cdef Root* roots
    cdef readonly Py_ssize_t count
    cdef Py_ssize_t room
    cdef double aspect
    cdef object advance  # called with each number of roots found, or None

    def __dealloc__(self):
        free(self.roots)

    cdef int solve_rank(
        self, int family, Py_ssize_t orders, const int64_t* first, const int64_t* wanted,
        Py_ssize_t step, double low, double high, Workspace* workspace,
    ) except -1 nogil:
        """Of each order, the root that is `step` past its first in the band."""
        cdef Root* chosen[BLOCK]
        cdef double[BLOCK] n, p, guess, lam_guess, x, lam
        cdef Root start
        cdef RootBlock block
        cdef Py_ssize_t order, i
        clear_block(&block, family, FROM_ASPECT)
        block.n = Column(&n[0], False)
        block.p = Column(&p[0], False)
        block.guess = Column(&guess[0], False)
        block.shape = Column(&self.aspect, True)
        block.characteristic_guess = Column(&lam_guess[0], False)
        block.outputs[KC_A] = x
        block.outputs[LAST_CHARACTERISTIC] = lam
        for order in range(orders):
            if step < wanted[order]:
                i = block.count
                chosen[i] = &self.roots[first[order] + step]
                start = guess_from(chosen[i], step)
                n[i], p[i], guess[i], lam_guess[i] = start.n, start.p, start.x, start.lam
                if not guess[i] and chosen[i].p > step + 1:
                    # The band cuts this order's roots off from below, so they fill it evenly.
                    guess[i] = low + (high - low) * (step + 0.5) / wanted[order]
                block.count += 1
            if block.count == BLOCK or (block.count and order == orders - 1):
                solve_or_raise(&block, (block.count + 1) // 2, workspace, False)
                for i in range(block.count):
                    chosen[i].x, chosen[i].lam = x[i], lam[i]
                if self.advance is not None:
                    with gil:
                        self.advance(block.count)
                block.count = 0
        return 0

    cdef inline int make_room(self, Py_ssize_t count) except -1 nogil:
        cdef Root* grown
        if count > self.room:
            grown = <Root*>realloc(self.roots, (count + 32) * sizeof(Root))
            if grown == NULL:
                raise_failure(NO_MEMORY)
            self.roots, self.room = grown, count + 32
        return 0

    cdef int add_kept(
        self, int family, double low, double high, Workspace* workspace
    ) except -1 nogil:
        """A root exceeds its n, and (p - 3/2) pi / aspect. So all up to KEPT_ORDERS are kept."""
        cdef RootBlock block
        cdef double n = family & FAMILY_ODD, p, x
        while n < high:
            p = 1.0
            while (p - 1.5) * M_PI < high * self.aspect:
                x = VECTOR.look_up(KC_A, family, n, p, self.aspect)
                if isnan(x):
                    clear_block(&block, family, FROM_ASPECT)
                    block.count, block.shape = 1, Column(&self.aspect, True)
                    block.n, block.p, block.outputs[KC_A] = Column(&n, True), Column(&p, True), &x
                    solve_or_raise(&block, 1, workspace, False)
                if x > high:
                    break
                if x >= low:
                    self.make_room(self.count + 1)
                    self.roots[self.count] = Root(family, <int>n, <int>p, x, NAN)
                    self.count += 1
                p += 1.0
            # eTE with n = 0 has no root of its own below that of n = 1, since q = 0 is not one.
            if p == 1.0 and (family or n):
                break
            n += 1.0
        return 0

    cdef int add_between(
        self, int family, double low, double high, Workspace* workspace
    ) except -1 nogil:
        if high <= root_floor(family, self.aspect):
            return 0
        if high <= KEPT_ORDERS:
            return self.add_kept(family, low, high, workspace)
        cdef Py_ssize_t room = min(<Py_ssize_t>high, <Py_ssize_t>MAX_ORDER) + 1
        cdef int64_t* wanted = <int64_t*>borrow(workspace, 3 * room)
        cdef int64_t* below = wanted + room
        cdef int64_t* first = below + room
        cdef Py_ssize_t lowest = family & FAMILY_ODD, total = self.count, most = 0, order, step
        cdef Py_ssize_t orders = count_orders_below(family, self.aspect, high, wanted, workspace)
        count_below(family, lowest, orders, self.aspect, low, below, workspace)
        for order in range(orders):
            wanted[order] = max(wanted[order] - below[order], 0)
            first[order] = total
            total += wanted[order]
            most = max(most, wanted[order])
        self.make_room(total)
        for order in range(orders):
            for step in range(wanted[order]):
                self.roots[first[order] + step] = Root(
                    family, lowest + order, below[order] + step + 1, 0.0, 0.0
                )
        for step in range(most):
            self.solve_rank(family, orders, first, wanted, step, low, high, workspace)
        self.count = total
        give_back(workspace)
        return 0

    def columns(self):
        """Arrays of the family, n, p and kc a."""
        cdef Py_ssize_t i
        family, n, p = [new_list(self.count, cnp.NPY_INT64) for _ in range(3)]
        x = new_list(self.count, cnp.NPY_DOUBLE)
        for i in range(self.count):
            integers(family)[i] = self.roots[i].family
            integers(n)[i] = self.roots[i].n
            integers(p)[i] = self.roots[i].p
            doubles(x)[i] = self.roots[i].x
        return {"family": family, "n": n, "p": p, "x": x}
