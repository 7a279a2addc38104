"""The outputs of the components that make a net."""

from lnet_core.laguerre import find_singularities
from lnet_core.net import LNet

from ..canvas import Canvas
from ..shapes import net_preview, polylines, report_lines
from ..spec import Results


def net_results(canvas: Canvas, net: LNet) -> Results:
    canvas.warn(*net.report.get("warnings", ()))
    canvas.label(_count(net) if net.is_buildable else "not buildable")
    return {"net": net, "preview": net_preview(net), "bare": polylines(net.bare), "report": report_lines(net.report)}


def image_results(canvas: Canvas, image: LNet) -> Results:
    return {**net_results(canvas, image), "image": image, "singular": find_singularities(image).lines}


def _count(net: LNet) -> str:
    """All spheres, as the report and the outputs count them; and those that the input 'spheres' asks for."""
    return f"{len(net.spheres)} spheres" + ("" if net.inside.all() else f", {net.inside.sum()} inside")
