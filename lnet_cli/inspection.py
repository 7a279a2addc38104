"""`lnet inspect`: what a file offers."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from compas_bridge.reading.choosing import tally
from compas_bridge.reading.inspection import inspect_file
from lnet_core.units import symbol_of

from .console import progress_bar, say, say_json, table


def inspect(args: Namespace) -> None:
    with progress_bar() as progress:
        found = inspect_file(args.file, args.object, args.face, args.layer, progress, args.crease_angle)
    if args.json:
        return say_json(found)
    faces = found["faces"]
    unit = symbol_of(found["units"])
    kinds = tally(["face" if face["kind"] == "surface" else face["kind"] for face in faces])
    say(f"{args.file}: {kinds}, {f'lengths in {unit}' if unit else 'no units'}")
    texts = [{"name": face["name"], "layer": face["layer"], "note": _note(face)} for face in faces]
    shown = [key for key in texts[0] if any(text[key] for text in texts)]
    rows = [["object", "face", "size", "convex", "lesser curvature radius", *shown]]
    for face, text in zip(faces, texts):
        rows.append([str(face["object"]), str(face["face"]), *_figures(face), *(text[key] for key in shown)])
    say(table(rows, left=(4, 5, 6, 7)))
    for line in [*found["notes"], *_advice(faces)]:
        say(line)
    if not unit:
        say("Give `lnet run` the file's units too, as in --units m.")


def _note(face: dict[str, Any]) -> str:
    return ", ".join([face["kind"]] * (face["kind"] != "surface") + ["hidden"] * face["hidden"])


def _advice(faces: list[dict[str, Any]]) -> list[str]:
    domed = [face for face in faces if face.get("convex_share")]
    if not domed:
        return ["No face has a dome-like region. `lnet run` covers one with --saddles roll or --saddles facet."]
    best = max(domed, key=lambda face: face["convex_share"] * face["area"])
    has_siblings = sum(face["object"] == best["object"] for face in faces) > 1
    lines = [f"The largest dome-like area: lnet run FILE -o DIR --object {best['object']} --face {best['face']}"]
    if len(faces) == 1:
        lines = ["To panel it: lnet run FILE -o DIR"]
    if has_siblings:
        lines.append("Leave out --face to take that object whole, with one pattern across its tangent edges.")
    if best["convex_share"] < 0.995:
        lines.append("Add --saddles roll to cover the rest of it, or --saddles facet for planar facets there.")
    return lines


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
