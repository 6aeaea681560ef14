# Complex functions without the C library's care for infinities, which would take most of the time.

ctypedef double complex Complex


cdef inline double squared_size(Complex z) noexcept:
    return z.real * z.real + z.imag * z.imag


cdef inline double size_of(Complex z) noexcept:
    return sqrt(squared_size(z))


cdef inline Complex scaled(Complex z, double factor) noexcept:
    z.real *= factor
    z.imag *= factor
    return z


cdef inline Complex over(Complex z) noexcept:
    return scaled(z.conjugate(), 1 / squared_size(z))


cdef inline Complex polar(double size, double angle) noexcept:
    return size * cos(angle) + 1j * (size * sin(angle))


cdef inline Complex root_of(Complex z) noexcept:
    """The one whose real part is not negative."""
    cdef double larger = sqrt((hypot(z.real, z.imag) + fabs(z.real)) / 2)
    if larger == 0:
        return 0
    if z.real >= 0:
        return larger + 1j * (z.imag / (2 * larger))
    return fabs(z.imag) / (2 * larger) + 1j * copysign(larger, z.imag)


cdef inline void cosine_and_sine(Complex z, Complex* cosine, Complex* sine) noexcept:
    cdef double growth = expm1(fabs(z.imag)), c = cos(z.real), s = sin(z.real)
    cdef double odd = growth * (growth + 2) / (2 * growth + 2), even = odd + 1 / (growth + 1)
    odd = copysign(odd, z.imag)
    cosine[0], sine[0] = c * even - 1j * (s * odd), s * even + 1j * (c * odd)
