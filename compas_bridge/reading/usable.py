"""Reading the chosen faces, and finding those among them that can be panelled."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import islice

import lnet_core
from lnet_core.errors import InputError
from lnet_core.progress import Progress
from lnet_core.surface import Shape, Surface

from .assembly import Chosen, without_duplicates
from .choosing import tally
from .model import Face, Model

_LISTED = 12
"""Faces that a refusal lists."""


def reported(faces: list[Face], progress: Progress) -> Iterator[Face]:
    for done, face in enumerate(faces):
        progress("read", done / len(faces))
        yield face


def nurbs_first(faces: list[Face]) -> list[Face]:
    """The NURBS faces, or the meshes if there are none. A mesh beside a surface is often only a copy or a sketch."""
    return [face for face in faces if face.is_nurbs] or faces


def meshes_left_out(offered: list[Face], taken: list[Face]) -> list[str]:
    """A warning if NURBS faces were taken and meshes were not."""
    meshes = [face for face in offered if not face.is_nurbs]
    if not meshes or not all(face.is_nurbs for face in taken):
        return []
    return [f"Left out {tally([face.kind for face in meshes])}. To panel one, choose it, as with {meshes[0].flags}."]


def read_faces(
    model: Model, faces: list[Face], progress: Progress, known: Mapping[Face, Shape] | None = None
) -> tuple[dict[Face, Shape], list[str]]:
    """The shape of each face, and a warning for each that is damaged. known: faces that were read already."""
    shapes = {}
    failures = []
    for face in reported(faces, progress):
        try:
            shapes[face] = known[face] if known and face in known else face.read()
        except InputError as error:
            if model.is_mesh_file:
                raise
            failures.append(f"{face.label}: {error}")
    if not shapes:
        raise InputError(f"{model.path}, {failures[0]}")
    return shapes, [f"Left out {failure}" for failure in failures]


def usable_faces(faces: list[Face], facets: bool, progress: Progress) -> tuple[dict[Face, Shape], list[str]]:
    """The NURBS faces that can get a skin, or else the meshes that can; and a warning for each duplicate among them.

    A long list is cut short, but shows whether its faces belong to several objects.
    facets: whether saddles are covered, faceted or rolled. Then any sound face can get a skin.
    """
    nurbs = [face for face in faces if face.is_nurbs]
    meshes = [face for face in faces if not face.is_nurbs]
    usable = _search(nurbs, facets, progress) or _search(meshes, facets, progress)
    if len(usable) > _LISTED:
        return dict(usable), []
    distinct, warnings = without_duplicates([Chosen(shape, None, face.owner.is_hidden) for face, shape in usable])
    return dict(usable[index] for index in distinct), warnings


def only_face(model: Model, faces: list[Face]) -> Face:
    """Where no face is usable: the only one, of which the core will say more exactly what is wrong; or a refusal."""
    first, *others = nurbs_first(faces)
    if others:
        raise InputError(
            f"None of the {len(faces):,} faces in question in {model.path} has a dome-like region (positive Gaussian "
            "curvature). Choose one with --object and --face, and cover it with --saddles roll or --saddles facet."
        )
    return first


def several_usable(model: Model, usable: Mapping[Face, Shape]) -> InputError:
    """The refusal that lists the faces to choose from."""
    is_one_object = len({face.owner for face in usable}) == 1
    every = "--face all" if is_one_object else "--object all"
    lines = [f"{model.path} has several usable faces. Choose one, or {every}:"]
    for face, shape in islice(usable.items(), _LISTED):
        survey = lnet_core.survey(shape)
        line = f"  {face.flags:<26}size {survey.size:<9.4g} {survey.convex_share:4.0%} convex  {face.owner.name}"
        lines.append(line.rstrip())
    if len(usable) > _LISTED:
        lines.append("  and more: `lnet inspect` lists them all.")
    if not is_one_object and any(len(face.owner.faces) > 1 for face in usable):
        lines.append("--object without --face takes a polysurface whole.")
    return InputError("\n".join(lines))


def _search(faces: list[Face], facets: bool, progress: Progress) -> list[tuple[Face, Shape]]:
    usable: list[tuple[Face, Shape]] = []
    for face in reported(faces, progress):
        if len(usable) > _LISTED:
            owners = {each.owner for each, _ in usable}
            if len(owners) > 1:
                break
            if face.owner in owners:
                continue
        shape = _read_if_usable(face, facets)
        if shape is not None:
            usable.append((face, shape))
    return usable


def _read_if_usable(face: Face, facets: bool) -> Shape | None:
    try:
        shape = face.read()
        # A surface that is straight in one direction is nowhere dome-like.
        if not facets and isinstance(shape, Surface) and min(shape.degrees) == 1:
            return None
        survey = lnet_core.survey(shape)
    except InputError:
        return None
    return shape if facets or survey.convex_share > 0 else None
