# Roots, frequency and Q for compiled code: `from ellipcav cimport cython_api`.
#
# Each function returns a status, and writes NaN unless that is OK. None touches Python, takes a
# lock or raises, so any thread may call them without the GIL.

ctypedef enum Family:
    EVEN_TE = 0
    ODD_TE = 1
    EVEN_TM = 2
    ODD_TM = 3

ctypedef enum Status:
    OK = 0
    DOMAIN_ERROR = 1  # an argument is NaN, or it or the root lies outside the domain
    CONVERGENCE_ERROR = 2
    MEMORY_ERROR = 3

# q, as ellipcav.root gives it.
cdef Status root(Family family, int n, int p, double u0, double* q) noexcept nogil

# kc * a, as ellipcav.cutoff gives it.
cdef Status cutoff(Family family, int n, int p, double aspect, double* kc_a) noexcept nogil

# kc * a and its derivative in aspect, as ellipcav.solve gives them.
cdef Status cutoff_and_slope(
    Family family, int n, int p, double aspect, double* kc_a, double* slope
) noexcept nogil

# In Hz, as Cavity.frequency gives it for an empty cavity. Sizes are in metres.
cdef Status frequency(
    Family family, int n, int p, int m, double a, double b, double length, double* hertz
) noexcept nogil

# The unloaded Q, as Cavity.quality_factor gives it for an empty cavity. The conductivity is in S/m.
cdef Status quality_factor(
    Family family, int n, int p, int m, double a, double b, double length, double conductivity,
    double* quality,
) noexcept nogil
