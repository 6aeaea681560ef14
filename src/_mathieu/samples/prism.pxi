# The poles of a box or a cylinder, carried on to a thin skin.

# The series takes over between these numbers of skin depths in the sample.
cdef double THIN_FROM = 9.0, THIN_AT = 14.0


cdef inline double thinness(double depths) noexcept:
    """It rises smoothly from 0 to 1."""
    cdef double share = min(max((depths - THIN_FROM) / (THIN_AT - THIN_FROM), 0.0), 1.0)
    return share * share * (3 - 2 * share)


@cython.final
cdef class PrismPoles(Poles):
    """A skin too thin for the mesh is reached by a polynomial in its complex depth."""

    cdef double thickness
    cdef const double[:, ::1] series  # of each electric current's g, in depth over thickness

    def __init__(self, channels, poles, electric_count, doubts, thickness, series):
        super().__init__(channels, poles, electric_count, doubts)
        self.thickness, self.series = thickness, np.ascontiguousarray(series)

    cdef void find_factors(self, Complex electric, Complex magnetic) noexcept:
        cdef Complex decay = root_of(-electric * (1 + magnetic)), depth, value
        cdef double thin = thinness(decay.real * self.thickness)
        cdef int n, power
        if thin and magnetic != 0:
            # An opaque body acts by its surface impedance alone, which depends on mu / eps.
            value = 1 + magnetic
            value = polar(exp(-thin * log(size_of(value))), -thin * atan2(value.imag, value.real))
            electric, magnetic = electric * value, (1 + magnetic) * value - 1
        Poles.find_factors(self, electric, magnetic)
        if not thin:
            return
        decay = scaled(root_of(-electric), self.thickness)
        thin, depth = thinness(decay.real), over(decay)
        for n in range(self.electric_count):
            value = 0
            for power in range(self.series.shape[1]):
                value = value * depth + self.series[n, power]
            self.factors[n] = scaled(value, thin) + scaled(self.factors[n], 1 - thin)
