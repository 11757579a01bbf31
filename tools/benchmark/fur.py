"""The scenes of the section on fur: a ball under a sun and an even sky."""
import json
import math
import random
from pathlib import Path

from generate import Json

# Cycles tilts the scales in another way, so both would not draw the same with any.
HAIR = {"model": "hair", "hair_absorption": [0.21, 0.35, 0.68], "roughness": 0.3, "azimuthal_roughness": 0.3,
        "cuticle_tilt": 0}
SKIN = {"type": "sphere", "center": [0, 0, 0], "radius": 0.7, "material": {"kd": [0.3, 0.15, 0.05]}}


def write_ball(file: Path, objects: list[Json], side: int, comment: str = "") -> Path:
    file.write_text(json.dumps({
        "version": 1,
        "comment": comment,
        "camera": {"eye": [0, 0, 4], "look": [0, 0, -1], "fov": 28},
        "render": {"integrator": "path", "width": side, "height": side},
        "background": [0.4, 0.5, 0.6],
        "lights": [{"type": "directional", "direction": [-1, -1, -0.4], "color": 0.8}],
        "objects": objects}))
    return file


def grown_ball(folder: Path, count: int, segments: int) -> Path:
    fur = {"count": count, "segments": segments, "length": 0.3, "radius": [3e-4, 1e-4], "droop": 0.5}
    return write_ball(folder / "grown.json", [{**SKIN, "fur": fur}], 400)


def listed_ball(folder: Path, cycles_shape: str, count: int = 50_000, side: int = 256) -> Path:
    """With its strands written out, so that another renderer can have the very same."""
    dice = random.Random(1)
    strands = []
    for _ in range(count):
        normal = [dice.gauss(0, 1) for _ in range(3)]
        normal = [each / math.hypot(*normal) for each in normal]
        bend = [dice.gauss(pull, 0.04) for pull in (0, -0.1, 0)]
        strands.append([[round(n * (0.7 + 0.27 * s) + b * s * s, 5) for n, b in zip(normal, bend)]
                        for s in (0, 0.25, 0.5, 0.75, 1)])
    curves = {"type": "curves", "basis": "catmull_rom", "radius": [0.002, 0.0005], "material": HAIR}
    return write_ball(folder / "listed.json", [SKIN, {**curves, "strands": strands}], side, cycles_shape)
