"""The one way from Python to the kernels: check, broadcast and loop, for one point or a billion.

Whatever is rare stays in Python: converting unusual arguments, wording errors and running
threads. No include uses one that comes after it.
"""

cimport cython
cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_CheckExact
from cpython.long cimport PyLong_AsLongAndOverflow, PyLong_CheckExact
from cpython.object cimport PyObject
from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.math cimport ceil, cos, fabs, floor, hypot, log2, sin, sinh, tanh
from libc.stdlib cimport calloc, realloc

from functools import partial

import numpy as np

from ellipcav import _kernels
from ellipcav._calls import options, threads
from ellipcav._input import arrays, domain, labels, materials, mode_arrays, named_axes, parameters
from ellipcav._messages import progress

cnp.import_array()

include "interface.pxi"

include "calls/workspace.pxi"
include "calls/arguments.pxi"
include "calls/job.pxi"
include "calls/charts.pxi"
include "calls/roots.pxi"
include "calls/grouping.pxi"
include "calls/functions.pxi"
include "calls/surface.pxi"
include "calls/body.pxi"
include "calls/figures.pxi"
include "calls/fields.pxi"
include "calls/cutoffs.pxi"
include "calls/bands.pxi"
include "calls/enumeration.pxi"
include "calls/neighbours.pxi"
