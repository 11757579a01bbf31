"""The scenes of the section on light that paths find hard to gather."""
import json
from pathlib import Path

from generate import Json

CLOUD = Path(__file__).resolve().parents[2] / "scenes" / "assets" / "cloud.nrrd"
FLOOR = {"type": "plane", "point": [0, 0, 0], "normal": [0, 1, 0], "material": {"kd": 0.6}}
SUN = {"type": "directional", "direction": [1, -1, -0.4], "angle": 0.5}


def ball(material: Json) -> Json:
    return {"type": "sphere", "center": [0, 1, 0], "radius": 0.99, "material": material}


SUBJECTS: dict[str, Json] = {
    "frosted lamp": {
        "lights": [{"type": "sphere", "position": [0, 1, 0], "radius": 0.1, "color": 100}],
        "objects": [FLOOR, ball({"kt": 1, "fresnel": True, "thin": True, "blur": 0.4})]},
    "glass in the sun": {
        "background": [0.1, 0.15, 0.25], "lights": [SUN],
        "objects": [FLOOR, ball({"kt": 1, "fresnel": True, "ior": 1.5})]},
    "wax": {
        "background": 0.05,
        "lights": [{"type": "area", "corner": [-3, 4, 0], "edges": [[1.5, 0, 0], [0, 0, 1.5]], "color": 25}],
        "objects": [FLOOR, ball({"ior": 1.4, "fresnel": True,
                                 "subsurface": {"color": "#f4dfb8", "radius": [0.3, 0.2, 0.1]}})]},
    "cloud": {
        "background": [0.1, 0.15, 0.25], "lights": [SUN],
        "objects": [{"type": "volume", "file": str(CLOUD),
                     "material": {"scattering": 6, "absorption": 0.06, "anisotropy": 0.5}}]},
}


def scenes(folder: Path) -> list[Path]:
    for name, subject in SUBJECTS.items():
        (folder / f"{name}.json").write_text(json.dumps({
            "version": 1, "ambient": 0, "render": {"integrator": "path"},
            "camera": {"eye": [0, 3, 7], "look_at": [0, 0.8, 0], "fov": 24}, **subject}))
    return [folder / f"{name}.json" for name in SUBJECTS]
