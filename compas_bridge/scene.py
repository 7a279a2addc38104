"""The plugin that lets a COMPAS `Scene` take a net."""

from __future__ import annotations

from typing import Any

from compas.colors import Color
from compas.plugins import plugin
from compas.scene import SceneObject, register

CONTEXTS = (None, "Rhino", "Grasshopper", "Blender")


class NetObject(SceneObject):
    """Draws a net's skin as one mesh, coloured by the kind of panel, through the context's own mesh object."""

    def __init__(self, segments: int = 3, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.segments = segments

    @property
    def settings(self) -> dict[str, Any]:
        return {**super().settings, "segments": self.segments}

    def mesh_object(self) -> SceneObject:
        # COMPAS imports this module whenever it looks for any plugin, and should not have to wait for the library.
        from lnet_core.panels import COLOURS, KINDS

        from .conversions import skin_to_compas_mesh

        mesh = skin_to_compas_mesh(self.item, self.segments)
        colours = {kind: Color.from_rgb255(*map(int, colour)) for kind, colour in zip(KINDS, COLOURS)}
        return SceneObject(
            item=mesh,
            context=self.context,
            name=self.name,
            opacity=self.opacity,
            transformation=self.worldtransformation,
            facecolor=self.color or {face: colours[mesh.face_attribute(face, "kind")] for face in mesh.faces()},
        )

    def draw(self) -> list[Any]:
        self._guids = self.mesh_object().draw()
        return self.guids


@plugin(category="factories")
def register_scene_objects() -> None:
    from lnet_core.net import LNet

    for context in CONTEXTS:
        register(LNet, NetObject, context=context)
