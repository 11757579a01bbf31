"""usage: blender --background --factory-startup --python cycles.py -- SCENE SAMPLES SEED IMAGE

Renders scenes/cornell-box.json with Cycles, on the same terms as glint: no denoising, clamping or
adaptive sampling. The seconds that it took go to a .txt file beside the image.
"""
import itertools
import json
import math
import sys
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parent))
from blender_scene import bpy, diffuse, mathutils, place, render_like  # noqa: E402

BOX_FACES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]


def add_object(item: dict[str, Any], material: Any) -> None:
    mesh = bpy.data.meshes.new("mesh")
    if item["type"] == "box":
        mesh.from_pydata(list(itertools.product(*zip(item["min"], item["max"]))), [], BOX_FACES)
    else:
        mesh.from_pydata(item["corners"], [], [list(range(len(item["corners"])))])
    mesh.materials.append(material)
    matrix = mathutils.Matrix()
    for step in item.get("transform", []):
        matrix = (mathutils.Matrix.Translation(step["translate"]) if "translate" in step else
                  mathutils.Matrix.Rotation(math.radians(step["rotate"][3]), 4, step["rotate"][:3])) @ matrix
    place(mesh, matrix)


def add_light(item: dict[str, Any]) -> None:
    u, v = map(mathutils.Vector, item["edges"])
    lamp = bpy.data.lights.new("lamp", "AREA")
    lamp.shape, lamp.size, lamp.size_y = "RECTANGLE", v.length, u.length
    lamp.color = [channel / max(item["color"]) for channel in item["color"]]
    # Before version 4, Blender's watts are 4 times radiance times area.
    lamp.energy = max(item["color"]) * u.length * v.length * (math.pi if bpy.app.version >= (4, 0) else 4)
    axes = mathutils.Matrix([v.normalized(), u.normalized(), v.cross(u).normalized()]).transposed().to_4x4()
    place(lamp, mathutils.Matrix.Translation(mathutils.Vector(item["corner"]) + (u + v) / 2) @ axes)


def main(scene_file: str, samples: str, seed: str, image: str) -> None:
    source = json.loads(Path(scene_file).read_text())
    bpy.ops.wm.read_factory_settings(use_empty=True)
    materials = {item["name"]: diffuse(item["kd"]) for item in source["materials"]}
    for item in source["objects"]:
        add_object(item, materials[item["material"]])
    for item in source["lights"]:
        add_light(item)
    render_like(source, int(samples), int(seed), image, bounces=10)


if __name__ == "__main__":
    main(*sys.argv[sys.argv.index("--") + 1:])
