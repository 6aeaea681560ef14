"""A superconducting plate at the H antinode of eTE112, from its Q and frequency to Rs and λ."""

import numpy as np
from scipy.constants import mu_0

import ellipcav as ec

cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3, wall=ec.Wall(surface_resistance=2e-3))
plate = ec.Sample((1e-3, 2e-3, 0.1e-3))  # H lies in its plane, along the short side
omega = 2 * np.pi * cavity.frequency("eTE112")

# In place of a measurement: Gorter and Casimir's two fluids, with Tc = 90 K and λ(0) = 150 nm.
kelvin = np.array([40, 60, 70, 80, 85, 88, 89.5, 91, 100])
normal = np.minimum(kelvin / 90, 1) ** 4
conductivity = 2e6 * normal - 1j * (1 - normal) / (mu_0 * omega * 150e-9**2)
shift, inverse_q_change = cavity.perturbation("eTE112", plate, conductivity=conductivity)

ohms = cavity.sample_impedance("eTE112", plate, inverse_q_change, shift - shift[0])
true = np.sqrt(1j * omega * mu_0 / conductivity)
depths = [1e9 * (each.imag - each[0].imag) / (mu_0 * omega) for each in (ohms, true)]

print("T (K)  Rs (mΩ)  the model's  Δλ (nm)  the model's")
for row in zip(kelvin, 1e3 * ohms.real, 1e3 * true.real, *depths, strict=True):
    print("{:5.1f}  {:7.3g}  {:11.3g}  {:7.1f}  {:11.1f}".format(*row))
