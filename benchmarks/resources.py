"""Import time and memory."""

import numpy as np

import ellipcav as ec


def timeraw_import():
    return "import ellipcav"


def timeraw_import_numpy_alone():
    return "import numpy"


def peakmem_spectrum():
    ec.Waveguide(1.0, 0.6).spectrum(count=100_000)


def peakmem_fields():
    ec.Cavity(1.0, 0.6, 2.0).fields("eTE111", np.linspace(-1, 1, 1_000_000), 0.0, 1.0)


def track_memory_beyond_input_and_output():
    """Of a sweep of 1e8 points. asv gives each benchmark a process of its own."""
    import resource  # which only Unix has

    u0 = np.random.default_rng(0).uniform(0.3, 1.6, 10**8)
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    q = ec.root("eTE", 1, 1, u0)
    return ((resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) * 1024 - q.nbytes) / 1e6


track_memory_beyond_input_and_output.unit = "MB"
