"""The stability chart of Mathieu's equation, a mass filter, a trapped ion and a transmon."""

import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize

from ellipcav import mathieu


def transmon_levels(josephson, offset_charge, count):
    """The lowest levels, with all energies in units of E_C."""
    # Level j lies in band j, where the order runs from j to j + 1 as the offset goes to a half.
    band, twice = np.arange(count), 2 * abs(offset_charge - round(offset_charge))
    orders = np.where(band % 2, band + 1 - twice, band + twice)
    # A whole order gives a_n, the lower edge of band n. The upper edge of band n - 1 is b_n.
    q = josephson / 2
    upper_edges = mathieu.characteristic_b(band + 1, q)
    return np.where(orders == band + 1, upper_edges, mathieu.characteristic(orders, q))


def draw_chart(ax):
    q, a = np.linspace(0, 20, 1000), np.linspace(-20, 30, 1000)
    nu = mathieu.exponent(a[:, None], q)
    print(f"{np.mean(nu.imag == 0):.1%} of the chart is stable")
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
    ax.set(xlabel="$q$", ylabel="$a$", ylim=a[[0, -1]])
    ax.set_title("Stable in white; ν = ½, 1½, … in red")
    ax.figure.colorbar(growth, label="Im ν")


def draw_ion(ax, a=0.0, q=0.3):
    """An ion let go at rest in a Paul trap, whose drive has the phase 2v."""
    cycles = np.linspace(0, 25, 2000)
    print(f"the ion's secular frequency is {mathieu.exponent(a, q).real / 2:.5f} of the drive's")
    ax.plot(cycles, mathieu.solution(a, q, np.pi * cycles))
    ax.set(xlabel="cycles of the drive", ylabel="$x(t) / x(0)$", title=f"An ion at q = {q}")


if __name__ == "__main__":
    # An ion passes the filter if (a, q) and (-a, -q) both lie in the first band.
    tip = optimize.brentq(
        lambda q: mathieu.characteristic_b(1, q) + mathieu.characteristic_a(0, q), 0.1, 0.9
    )
    print(f"the mass filter's tip: q = {tip:.5f}, a = {mathieu.characteristic_b(1, tip):.5f}")

    for offset in (0, 0.25, 0.5):
        ground, first = transmon_levels(10, offset, 2)
        print(f"E_J = 10 E_C, n_g = {offset}: E_01 = {first - ground:.5f} E_C")

    figure, axes = plt.subplots(1, 2, figsize=(11, 4.5), layout="constrained")
    draw_chart(axes[0])
    draw_ion(axes[1])
    figure.savefig("stability-chart.png", dpi=150)
