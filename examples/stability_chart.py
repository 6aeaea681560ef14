"""The stability chart of Mathieu's equation, a quadrupole mass filter and a transmon."""

import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize

from ellipcav import mathieu

q, a = np.linspace(0, 20, 1000), np.linspace(-20, 30, 1000)
nu = mathieu.exponent(a[:, None], q)
print(f"{np.mean(nu.imag == 0):.1%} of the chart is stable")

# An ion passes the filter if (a, q) and (-a, -q) both lie in the first band.
tip = optimize.brentq(
    lambda q: mathieu.characteristic_b(1, q) + mathieu.characteristic_a(0, q), 0.1, 0.9
)
print(f"the mass filter's tip: q = {tip:.5f}, a = {mathieu.characteristic_b(1, tip):.5f}")

# A transmon's levels are E_C λ_ν(-E_J / 2E_C), for the orders ν = 2 (n_g + k) with k whole.
for offset_charge in (0.05, 0.25, 0.45):
    orders = 2 * (offset_charge + np.arange(-2, 3))
    levels = np.sort(mathieu.characteristic(orders, -10 / 2))
    print(f"E_J = 10 E_C, n_g = {offset_charge}: E_01 = {levels[1] - levels[0]:.5f} E_C")

figure, ax = plt.subplots(layout="constrained")
growth = ax.imshow(
    np.ma.masked_equal(nu.imag, 0),
    extent=(q[0], q[-1], a[0], a[-1]),
    origin="lower",
    aspect="auto",
    interpolation="nearest",
)
# At large q the bands are thinner than a pixel, so draw the middle of each as a line.
for middle in np.arange(0.5, 6):
    ax.plot(q, mathieu.characteristic(middle, q), "tab:red", linewidth=0.8)
ax.set(xlabel="$q$", ylabel="$a$", ylim=a[[0, -1]], title="Stable in white; ν = ½, 1½, … in red")
figure.colorbar(growth, label="Im ν")
figure.savefig("stability-chart.png", dpi=150)
