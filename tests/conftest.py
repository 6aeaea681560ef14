import json

import matplotlib
import numpy as np
import pytest

import ellipcav as ec
from ellipcav._cli import main

matplotlib.use("agg")


@pytest.fixture
def cavity():
    """The paper's copper cavity."""
    return ec.Cavity(10.5e-3, 6.5e-3, 28e-3)


@pytest.fixture
def rng():
    return np.random.default_rng(20261220)


@pytest.fixture
def command(capsysbinary):
    """Run the command line in this process, for its status, output and error output."""

    def run(line, *more):
        status = main([*line.split(), *map(str, more)])
        captured = capsysbinary.readouterr()
        return status, captured.out.decode(), captured.err.decode()

    return run


@pytest.fixture
def read(command, tmp_path):
    """The rows of the output, or None, and what was said."""

    def run(line, content, *options, name="in.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        status, out, err = command(line, tmp_path / name, "--format", "json", *options)
        assert status in (0, 2)
        return None if status else json.loads(out)["rows"], err

    return run
