"""`lnet inspect`: what a file offers."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from compas_bridge.reading.inspection import inspect_file

from .console import progress_bar, say, say_json, table
from .values import symbol_of


def inspect(args: Namespace) -> None:
    with progress_bar() as progress:
        found = inspect_file(args.file, args.object, args.face, args.layer, progress)
    if args.json:
        return say_json(found)
    faces, unit = found["faces"], symbol_of(found["units"])
    say(f"{args.file}: {len(faces):,} face{'s' * (len(faces) > 1)}, {f'lengths in {unit}' if unit else 'no units'}")
    named = [key for key in ("name", "layer") if any(face[key] for face in faces)]
    rows = [["object", "face", "size", "convex", "lesser curvature radius", *named]]
    rows += [[str(face["object"]), str(face["face"]), *_figures(face), *(face[key] for key in named)] for face in faces]
    say(table(rows, left=(4, 5, 6)))
    for note in found["notes"]:
        say(note)
    domed = [face for face in faces if face.get("convex_share")]
    if domed:
        best = max(domed, key=lambda face: face["convex_share"] * face["area"])
        say(f"The largest dome-like area: lnet run FILE -o DIR --object {best['object']} --face {best['face']}")
        if best["convex_share"] < 0.995:
            say("Add --saddles facet to cover the rest of that face with planar facets.")
    else:
        say("No face has a dome-like region. `lnet run` with --saddles facet covers one with planar facets.")


def _figures(face: dict[str, Any]) -> list[str]:
    if "error" in face:
        return ["-", "-", "damaged"]
    least, greatest = (face[key] and f"{face[key]:.4g}" for key in ("least_radius", "greatest_radius"))
    share = face["convex_share"]
    return [
        f"{face['size']:.5g}",
        "<1%" if 0 < share < 0.005 else f"{share:.0%}",
        "flat" if least is None else least if least == greatest else f"{least} to {greatest or 'inf'}",
    ]
