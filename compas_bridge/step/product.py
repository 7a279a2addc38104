"""The STEP file around the faces: one AP214 product, with its units, layers and colours."""

from __future__ import annotations

import os

import numpy as np

from lnet_core.arrays import Ints
from lnet_core.panels import COLOURS, KINDS, Panels
from lnet_core.settings import instance
from lnet_core.units import millimetres_per
from lnet_core.version import __version__

from .entities import REAL, Entities, listed, quoted
from .faces import write_faces

OPENING = f"""ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('L-net panels'),'2;1');
FILE_NAME('panels','',(''),(''),'LNet {__version__}','LNet {__version__}','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));
ENDSEC;
DATA;
"""
CLOSING = "ENDSEC;\nEND-ISO-10303-21;\n"


def write_step(path: str | os.PathLike[str], panels: Panels) -> None:
    """Writes a surface body for each panel, named by its id and on a layer for its kind, in millimetres."""
    instance(panels, Panels, "make_panels")
    scale, names = millimetres_per(panels.net.units), quoted(panels.ids)
    with open(path, "wb") as file:
        file.write(OPENING.encode("ascii"))
        step = Entities(file)
        shells = step.many("OPEN_SHELL(%s,(#%d))", names, write_faces(step, panels, names, scale))
        bodies = step.many("SHELL_BASED_SURFACE_MODEL(%s,(#%d))", names, shells)
        context = _context(step, 10 * scale * panels.carriers.noise)
        shape = step.one(f"MANIFOLD_SURFACE_SHAPE_REPRESENTATION('panels',({listed(bodies)}),{context})")
        step.one(f"SHAPE_DEFINITION_REPRESENTATION({_product(step)},{shape})")
        styled = np.concatenate([_layer(step, kind, bodies[panels.kind == kind]) for kind in np.unique(panels.kind)])
        step.one(f"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({listed(styled)}),{context})")
        file.write(CLOSING.encode("ascii"))


def _context(step: Entities, uncertainty: float) -> str:
    length = step.one("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
    angle = step.one("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
    solid_angle = step.one("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())")
    accuracy = step.one(
        f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({REAL % uncertainty}),{length},'distance_accuracy_value','')"
    )
    return step.one(
        f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy}))"
        f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle}))REPRESENTATION_CONTEXT('','3D'))"
    )


def _product(step: Entities) -> str:
    application = step.one("APPLICATION_CONTEXT('core data for automotive mechanical design processes')")
    step.one(f"APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})")
    discipline = step.one(f"PRODUCT_CONTEXT('',{application},'mechanical')")
    product = step.one(f"PRODUCT('panels','panels','',({discipline}))")
    step.one(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")
    formation = step.one(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
    stage = step.one(f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")
    definition = step.one(f"PRODUCT_DEFINITION('design','',{formation},{stage})")
    return step.one(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")


def _layer(step: Entities, kind: int, bodies: Ints) -> Ints:
    """Puts the bodies on their kind's layer and colours them. Gives their styled items."""
    step.one(f"PRESENTATION_LAYER_ASSIGNMENT('{KINDS[kind]}','',({listed(bodies)}))")
    style = step.one("COLOUR_RGB('',{:.6f},{:.6f},{:.6f})".format(*np.divide(COLOURS[kind], 255)))
    for wrapper in (
        "FILL_AREA_STYLE_COLOUR('',{})",
        "FILL_AREA_STYLE('',({}))",
        "SURFACE_STYLE_FILL_AREA({})",
        "SURFACE_SIDE_STYLE('',({}))",
        "SURFACE_STYLE_USAGE(.BOTH.,{})",
        "PRESENTATION_STYLE_ASSIGNMENT(({}))",
    ):
        style = step.one(wrapper.format(style))
    return step.many(f"STYLED_ITEM('',({style}),#%d)", bodies)
