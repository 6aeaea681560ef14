"""The asv suite. A class's `points` is the number of results that one timed call computes."""

import sys
from operator import attrgetter
from pathlib import Path

import ellipcav

PROJECT = Path(__file__).resolve().parent.parent
# The reference tables and the finite-element solver are the tests'.
sys.path.append(str(PROJECT))


def needs(*names):
    """In a setup, make asv skip a commit whose package lacks one of these names."""
    try:
        attrgetter(*names)(ellipcav)
    except AttributeError as error:
        raise NotImplementedError(error) from error
