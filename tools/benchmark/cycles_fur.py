"""usage: blender --background --factory-startup --python cycles_fur.py -- SCENE SAMPLES SEED IMAGE

As cycles.py, for the listed ball of fur.py. The scene's comment names the shape that Cycles gives its curves.
"""
import json
import math
import sys
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parent))
from blender_scene import add_sun_and_sky, bpy, diffuse, mathutils, place, render_like  # noqa: E402


def hair(keys: dict[str, Any]) -> Any:
    material = bpy.data.materials.new("hair")
    material.use_nodes = True
    tree = material.node_tree
    node = tree.nodes.new("ShaderNodeBsdfHairPrincipled")
    node.parametrization = "ABSORPTION"
    node.inputs["Absorption Coefficient"].default_value = keys["hair_absorption"]
    node.inputs["Roughness"].default_value = keys["roughness"]
    node.inputs["Radial Roughness"].default_value = keys["azimuthal_roughness"]
    node.inputs["Offset"].default_value = keys["cuticle_tilt"]
    tree.links.new(node.outputs[0], tree.nodes["Material Output"].inputs["Surface"])
    return material


def add_strands(item: dict[str, Any]) -> None:
    root, tip = item["radius"]
    lines = bpy.data.curves.new("strands", "CURVE")
    lines.dimensions = "3D"
    for strand in item["strands"]:
        points = lines.splines.new("POLY").points
        points.add(len(strand) - 1)
        along = [0.0]
        for a, b in zip(strand, strand[1:]):
            along.append(along[-1] + math.dist(a, b))
        points.foreach_set("co", [value for point in strand for value in (*point, 1)])
        points.foreach_set("radius", [root + (tip - root) * each / along[-1] for each in along])
    thing = bpy.context.view_layer.objects.active = place(lines, mathutils.Matrix())
    thing.select_set(True)
    bpy.ops.object.convert(target="CURVES")
    bpy.context.object.data.materials.append(hair(item["material"]))


def main(scene_file: str, samples: str, seed: str, image: str) -> None:
    source = json.loads(Path(scene_file).read_text())
    bpy.ops.wm.read_factory_settings(use_empty=True)
    skin, strands = source["objects"]
    add_strands(strands)
    bpy.ops.mesh.primitive_ico_sphere_add(subdivisions=5, radius=skin["radius"])
    bpy.context.object.data.materials.append(diffuse(skin["material"]["kd"]))
    add_sun_and_sky(source)
    scene = bpy.context.scene
    scene.cycles_curves.shape = source["comment"]
    scene.cycles.glossy_bounces = scene.cycles.transmission_bounces = 1024
    # By default it roughens highlights after a bounce, which trades noise for bias.
    scene.cycles.blur_glossy = 0
    render_like(source, int(samples), int(seed), image, bounces=1024)


if __name__ == "__main__":
    main(*sys.argv[sys.argv.index("--") + 1:])
