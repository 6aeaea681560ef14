"""Long files through the command line's reader."""

import io
from contextlib import redirect_stderr

import numpy as np

from ellipcav._cli import main

from . import needs

SHEET = "sample eTE111 --a 10.58mm --b 6.44mm --length 28.3mm --thickness 0.5mm"


def write_trace(name, size):
    frequency = np.linspace(9e9, 11e9, size)
    noise = np.random.default_rng(0).normal(scale=1e-4, size=(size, 2)) @ [1, 1j]
    s = 0.1 / (1 + 2j * 5000 * (frequency / 1e10 - 1)) + noise
    np.savetxt(name, np.transpose([frequency, s.real, s.imag]), "%.12g", ",", header="f (Hz),Re,Im")


def run(line):
    with redirect_stderr(io.StringIO()) as said:
        if main(line.split()):
            raise RuntimeError(said.getvalue())


class Files:
    timeout = 300

    def setup_cache(self):
        write_trace("table.csv", 200_000)
        write_trace("trace.csv", 2_000_000)
        rows = np.arange(100_000)
        run = np.transpose([rows / 100, 9.81 + 1e-8 * rows, 7000 - rows / 100])
        np.savetxt("run.csv", run, "%.10g", ",", header="T (K),f (GHz),Q")

    def setup(self):
        needs("find_resonances")

    def peakmem_peaks(self):
        run("peaks trace.csv -o out.csv")

    def time_sample(self):
        run(f"{SHEET} --empty-frequency 10GHz --empty-q 7600 --file run.csv -o out.csv")

    def time_loadtxt(self):
        np.loadtxt("table.csv", delimiter=",")

    def time_reader(self):
        from ellipcav._cli.reading import reader, source

        given = source.Source("table.csv")
        table = reader.read_table(source.read_contents(given), given, len)
        for column in table.numeric:
            table.numbers(column)

    time_reader.setup = lambda: needs("Resonance.coupling_q")
