"""The aspect and length that give the largest, most even H over a 1 mm plate, with no mode near."""

import matplotlib.pyplot as plt
import numpy as np

import ellipcav as ec

MODE, TARGET, GAP = "eTE112", 13.6e9, 0.5e9
LEAST_B = 3e-3  # room for the plate's holder, since the thinner cavity always has the stronger H
PLATE = ec.Sample((1e-3, 1e-3, 0.1e-3))

# The frequency fixes the third dimension.
aspect, length = np.linspace(0.2, 1, 81)[:, None], np.linspace(23e-3, 50e-3, 109)
family = ec.design({MODE: TARGET}, aspect=aspect, length=length)

# For a given power, H² at the plate goes as the filling factor times Q.
strength = family.filling_factors(MODE, PLATE).magnetic * family.quality_factor(MODE)
is_clear = (ec.nearest_mode(family, MODE).gap > GAP) & (family.b > LEAST_B)

# The evenness takes a search in each cavity, so ask for it only among the strongest.
candidates = is_clear & (strength > 0.98 * strength[is_clear].max())
shortlist = ec.Cavity(
    *(
        np.broadcast_to(size, family.shape)[candidates]
        for size in (family.a, family.b, family.length)
    )
)
evenness = shortlist.sample_fields(MODE, PLATE).magnetic.homogeneity
choice = np.argmax(evenness)
best = ec.Cavity(shortlist.a[choice], shortlist.b[choice], shortlist.length[choice])
nearest = ec.nearest_mode(best, MODE)

print(f"aspect {best.aspect:.2f}, length {best.length * 1e3:.2f} mm, a = {best.a * 1e3:.2f} mm")
print(f"filling factor times Q: {strength[candidates][choice]:.3f}")
print(f"H is even to {1 - evenness[choice]:.2%}")
print(f"the nearest mode is {nearest.label}, {nearest.gap / 1e9:.2f} GHz away")

figure, ax = plt.subplots(layout="constrained")
mesh = ax.pcolormesh(length * 1e3, aspect.ravel(), np.where(is_clear, strength, np.nan))
ax.plot(best.length * 1e3, best.aspect, "r*", markersize=12)
ax.set(xlabel="length (mm)", ylabel="aspect", title="White: too thin, or another mode is near")
figure.colorbar(mesh, label="magnetic filling factor × $Q$")
figure.savefig("even-field.png", dpi=150)
