"""A mode of a cavity with a sample in it: from the material to the shift, and back.

A shift is the loaded cavity's complex frequency over the empty one's, less 1. A susceptibility is
the sample's permittivity or permeability over the filling's, less 1.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport (
    INFINITY, M_PI_2, NAN, atan2, copysign, cos, exp, expm1, fabs, hypot, log, sin, sqrt,
)
from libc.string cimport memcmp

import numpy as np

include "samples/complex.pxi"
include "samples/following.pxi"
include "samples/sheet.pxi"
include "samples/poles.pxi"
include "samples/prism.pxi"
include "samples/ellipsoid.pxi"
