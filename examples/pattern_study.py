"""Three patterns on one canopy, stage by stage. The spheres shrink towards a point, and are attached only once."""

from pathlib import Path

from compas_bridge.pictures import render
from lnet_core import Attractors, attach_spheres, direction_field, examples, remesh, solve

canopy = examples.surface("canopy")
tau = Attractors(canopy.points_at([(0.3, 0.5)]), near=0.4, far=0.8, reach=16)
congruence = attach_spheres(canopy, tau)

folder = Path("out/patterns")
folder.mkdir(parents=True, exist_ok=True)
for name, theta in {"straight": "auto", "diagonal": 45, "fanned": "linear-u:0:40"}.items():
    net = solve(remesh(direction_field(congruence, theta), spheres=200))
    render(net, size=(720, 480)).save(folder / f"{name}.png")
    print(f"{name}: at most {1000 * net.report['quality']['deviation']:.0f} mm from the canopy")
