"""A dome within 5 cm of its design, on three moulds, as parts nested on sheets of 4 mm."""

from compas_bridge import export
from lnet_core import Workshop, approximate, examples

# Or your own: compas_bridge.read_surface("model.3dm", object="Dome")
dome = examples.surface("dome")
net = approximate(dome, tolerance=0.05, moulds=3)

workshop = Workshop(joint=0.015, thickness=0.004, sheet=(6, 3.21), min_size=(0.3, 0.1))
report = export(net, "out/dome", files=["lnet.json", "sheets.dxf", "csv"], workshop=workshop)

quality = report["quality"]
print(f"{report['panels']['counts']['panels']} panels, at most {1000 * quality['deviation']:.0f} mm from the dome.")
print("Mould radii:", ", ".join(f"{radius:.2f} m" for radius in quality["moulds"]))
for warning in report["warnings"]:
    print(warning)
