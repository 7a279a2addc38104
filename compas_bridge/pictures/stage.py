"""A softly lit model on a white ground: surfaces, their shadow, and lines over them."""

from __future__ import annotations

import numpy as np
from PIL import Image, ImageFilter

from lnet_core.arrays import Floats, Ints, dot, unit

from .analysis import Colour
from .camera import Camera
from .raster import MOST_PAINTS, Buffer, dots_along, spread

_KEY, _FILL = unit(np.array([[-0.45, 0.7, 0.55], [0.8, -0.1, 0.6]]))
"""Toward the lamps, in the camera's axes."""
_FULL_LIGHT = 0.75
"""The light that shows a colour as it is. More is gloss, which whitens it."""
_PAPER, _SHADOW = (255, 255, 255), (70, 76, 92)
STRIPES = 16
"""The dark rings from pole to pole of the room that a zebra skin mirrors. Each starts at a whole level of light."""
_STRIPE_GREYS = (30, 240)
_SHADOW_PIXELS = 160
_ROWS_AT_ONCE = 48
_SEGMENTS_AT_ONCE = 4000


class Shadow:
    """What an overcast sky leaves on the ground under a model: darker where the model is low."""

    def __init__(self, width: int, height: int) -> None:
        self._buffer = Buffer.empty(width, height)

    def cast(self, feet: Floats, heights: Floats, triangles: Ints) -> None:
        """Takes the pixels (n, 2) below a mesh's vertices, and their heights (n,) in radii of the model."""
        heights = np.clip(heights, 0, 1)
        darkness = 1 - 0.7 * np.sqrt(heights)
        self._buffer.fill(np.column_stack([feet, heights]), darkness, triangles, np.ones(len(triangles), int))

    def softened(self, pixels: float) -> Image.Image:
        return Image.fromarray(self._buffer.shades().astype(np.uint8)).filter(ImageFilter.GaussianBlur(pixels))


class Stage:
    """Takes all meshes first; `develop` then gives the image, over which `trace` draws lines."""

    def __init__(self, camera: Camera, size: tuple[int, int], ground: float | None) -> None:
        self.camera = camera
        self.size = size
        self.ground = ground
        self._oversampling = 3 if size[0] * size[1] < 700_000 else 2
        self._to_samples = np.array([self._oversampling, self._oversampling, 1])
        self._buffer = Buffer.empty(size[0] * self._oversampling, size[1] * self._oversampling)
        self._shadow_step = max(max(size) / _SHADOW_PIXELS, 1)
        self._shadow = Shadow(*(max(round(side / self._shadow_step), 1) for side in size))
        self._shades = [np.zeros((1, 256, 4), np.uint8)]
        """Each paint under each light, as RGBA. Paint 0 is clear."""

    def add(self, vertices: Floats, normals: Floats, triangles: Ints, colours: Ints, behind: float = 0.0) -> None:
        """Triangles (t, 3) in colours (t, 3). They give way to others that are up to this length behind them."""
        palette, paints = _palette_of(colours)
        self._fill(vertices, self._light(vertices, normals), triangles, paints, _shades(palette), behind)

    def add_mirror(self, vertices: Floats, normals: Floats, triangles: Ints) -> None:
        """Triangles that reflect stripes. The light then stands for the angle of the reflected ray from the zenith."""
        sights = self.camera.sights(vertices)
        rays = 2 * dot(normals, sights)[:, None] * normals - sights
        angles = np.arccos(np.clip(rays @ self.camera.axes[1], -1, 1)) / np.pi
        shades = np.full((1, 256, 4), 255, np.uint8)
        shades[0, :, :3] = np.take(_STRIPE_GREYS, np.arange(256) * 2 * STRIPES // 256 % 2)[:, None]
        self._fill(vertices, angles, triangles, np.zeros(len(triangles), int), shades, 0.0)

    def _fill(
        self, vertices: Floats, light: Floats, triangles: Ints, paints: Ints, shades: Ints, behind: float
    ) -> None:
        screen = self.camera.project(vertices) * self._to_samples + (0, 0, self.camera.depth_of(behind))
        self._buffer.fill(screen, light, triangles, paints + sum(map(len, self._shades)))
        self._shades.append(shades)
        if self.ground is not None:
            feet = self.camera.project(vertices * (1, 1, 0) + (0, 0, self.ground))
            heights = (vertices[:, 2] - self.ground) / self.camera.radius
            self._shadow.cast(feet[:, :2] / self._shadow_step, heights, triangles)

    def _light(self, vertices: Floats, normals: Floats) -> Floats:
        sights = self.camera.sights(vertices)
        facing = dot(normals, sights)
        # The inside is lit like the outside but dimmer; the two blend, so that no seam shows at a contour.
        side = np.clip(1 + 8 * facing, -1, 1)
        key, fill = _KEY @ self.camera.axes, _FILL @ self.camera.axes
        diffuse = 0.3 * side * (normals @ key) + 0.07 * side * (normals @ fill) + 0.05 * np.abs(facing)
        gloss = np.maximum(dot(normals, unit(sights + key)), 0) ** 24
        return _FULL_LIGHT * (0.72 + diffuse) * (0.92 + 0.08 * side) + 0.07 * gloss

    def develop(self) -> Image.Image:
        shades, step = np.concatenate(self._shades).view(np.uint32).ravel(), self._oversampling
        image = Image.new("RGB", self.size, _PAPER)
        shadow = self._shadow.softened(3).resize(self.size, Image.Resampling.BILINEAR)
        _paint(image, _SHADOW, shadow.point(lambda level: level // 4))
        for top in range(0, self.size[1], _ROWS_AT_ONCE):
            rows = slice(top * step, (top + _ROWS_AT_ONCE) * step)
            drawn = self._buffer.drawn_columns(rows) // step
            if not len(drawn):
                continue
            left, right = int(drawn[0]), int(drawn[-1]) + 1
            samples = shades.take(self._buffer.shades(rows, slice(left * step, right * step)))
            band = Image.frombuffer("RGBa", samples.shape[::-1], samples.tobytes(), "raw", "RGBa", 0, 1).reduce(step)
            band = band.convert("RGBA")
            image.paste(band, (left, top), band)
        return image

    def trace(self, image: Image.Image, segments: Floats, colour: Colour, width: float, slack: float = 0.0) -> None:
        """Draws segments (n, 2, 3), width pixels wide, where they lie less than the length slack behind the model."""
        if not len(segments):
            return
        ink = np.zeros(self.size[::-1], np.float32)
        for start in range(0, len(segments), _SEGMENTS_AT_ONCE):
            some = segments[start : start + _SEGMENTS_AT_ONCE]
            dots, lengths = dots_along(self.camera.project(some.reshape(-1, 3)).reshape(-1, 2, 3), 0.7)
            shown = self._buffer.shows(dots * self._to_samples, self.camera.depth_of(slack) + 1e-3)
            spread(ink, dots, 255 * lengths * shown)
        mask = Image.fromarray(ink).convert("L")
        if width > 1:
            mask = mask.filter(ImageFilter.GaussianBlur(0.25 * width))
        _paint(image, colour, mask.point(lambda level: min(round(level * width), 255)))


def _paint(image: Image.Image, colour: Colour, mask: Image.Image) -> None:
    """Lays on the colour through a mask. Most of that is empty, so it is cropped band by band."""
    for top in range(0, mask.height, _ROWS_AT_ONCE):
        band = mask.crop((0, top, mask.width, top + _ROWS_AT_ONCE))
        if box := band.getbbox():
            image.paste(colour, (box[0], top + box[1]), band.crop(box))


def _palette_of(colours: Ints) -> tuple[Ints, Ints]:
    """The distinct colours among colours (n, 3), and (n,) which each is. Too many lose their lowest bits."""
    packed = colours.astype(np.int32) @ np.array([1 << 16, 1 << 8, 1], np.int32)
    _, first, paints = np.unique(packed, return_index=True, return_inverse=True)
    if len(first) > MOST_PAINTS // 2:
        return _palette_of(colours | 7)
    return colours[first], paints


def _shades(palette: Ints) -> Ints:
    """(paints, 256, 4) each paint under each light, as RGBA."""
    light = (np.arange(256, dtype=np.float32) / 255 / _FULL_LIGHT)[:, None]
    colours = palette[:, None].astype(np.float32)
    shades = np.full((len(palette), 256, 4), 255, np.uint8)
    shades[..., :3] = colours * np.minimum(light, 1) + (255 - colours) * np.clip(1.5 * (light - 1), 0, 1) + 0.5
    return shades
