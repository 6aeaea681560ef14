"""The modes of the paper's copper cavity, and then a timed sweep of its ellipticity."""

import time

import numpy as np

import ellipcav as ec

ec.show_config()
cavity = ec.Cavity(a=10.5e-3, b=6.5e-3, length=28e-3, wall="copper")
print("\nCopper cavity, 2a = 21 mm, 2b = 13 mm, L = 28 mm\n")
print(cavity.spectrum(f_max=20e9))

u0 = np.linspace(0.3, 1.6, 1_000_001)
sweep = ec.Cavity.from_u0(cavity.a, u0, cavity.length)
print(f"\nFrequency at {u0.size:,} ellipticities, on one thread")
for method in ("direct", "auto"):
    start = time.perf_counter()
    even, odd = (sweep.frequency(mode, method=method) for mode in ("eTE111", "oTE111"))
    seconds = time.perf_counter() - start
    print(
        f"  {method}: {seconds:.3f} s for two modes, {seconds / (2 * u0.size) * 1e9:.0f} ns a root"
    )

print("\n  u0    b/a  eTE111 (GHz)  oTE111 (GHz)")
for i in range(0, u0.size, 200_000):
    print(f"{u0[i]:.2f}  {np.tanh(u0[i]):.3f}  {even[i] / 1e9:12.6f}  {odd[i] / 1e9:12.6f}")
