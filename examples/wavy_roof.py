"""One skin over a wavy roof: smooth on its humps, and rolled on the saddles between them."""

import numpy as np

from compas_bridge import export
from lnet_core import Surface, approximate, survey

x, y = np.meshgrid(np.linspace(-24, 24, 16), np.linspace(-11, 11, 6), indexing="ij")
z = 7 + 1.6 * np.cos(x / 4.5) - y**2 / 45
roof = Surface(np.stack([x, y, z], axis=-1), units="Meters", name="Wavy roof")
print(f"{survey(roof).convex_share:.0%} of the roof is dome-like.")

net = approximate(roof, saddles="roll", spheres=600)
report = export(net, "out/wavy-roof", files=["lnet.json", "skin.3dm", "preview.png"])

panels = report["panels"]
print(f"{panels['counts']['panels']} panels, of which {panels['smooth_share']:.0%} by area have no kink.")
print(f"The sharpest kink is {panels['kinks']['angle']['greatest']:.1f} degrees.")
