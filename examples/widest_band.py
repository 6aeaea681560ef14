"""The aspect of a copper guide with the widest single-mode band, for a given loss at 12 GHz."""

import numpy as np

import ellipcav as ec

CENTRE = 12e9
DECIBELS_PER_NEPER = 20 / np.log(10)

# Each shape is scaled so that the middle of its band lies at the working frequency.
shapes = ec.Waveguide(1.0, np.linspace(0.1, 0.99, 891))
scale = np.mean(shapes.single_mode_band(), axis=0) / CENTRE
guides = ec.Waveguide(scale, scale * shapes.b)
low, high = guides.single_mode_band()
loss = DECIBELS_PER_NEPER * guides.attenuation("eTE11", CENTRE)

for allowed in (0.14, 0.2, 0.3):
    candidates = np.flatnonzero(loss <= allowed)
    best = candidates[np.argmax((high - low)[candidates])]
    guide = ec.Waveguide(guides.a[best], guides.b[best])
    print(
        f"up to {allowed} dB/m: aspect {guide.aspect:.3f}, a = {guide.a * 1e3:.2f} mm, "
        f"{low[best] / 1e9:.2f} to {high[best] / 1e9:.2f} GHz, {loss[best]:.3f} dB/m, "
        f"{guide.power_limit('eTE11', CENTRE) / 1e6:.2f} MW"
    )
