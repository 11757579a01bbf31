"""usage: blender --background --factory-startup --python cycles_cloud.py -- SCENE SAMPLES SEED IMAGE

As cycles.py, for the scene of volumes.py: one volume under a sun and an even sky.
"""
import json
import sys
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parent))
from blender_scene import add_sun_and_sky, bpy, mathutils, place, render_like  # noqa: E402


def main(scene_file: str, samples: str, seed: str, image: str) -> None:
    source = json.loads(Path(scene_file).read_text())
    bpy.ops.wm.read_factory_settings(use_empty=True)
    cloud = source["objects"][0]
    material = bpy.data.materials.new("cloud")
    material.use_nodes = True
    tree = material.node_tree
    tree.nodes.remove(tree.nodes["Principled BSDF"])
    # It multiplies its density by the grid of that name.
    node = tree.nodes.new("ShaderNodeVolumePrincipled")
    extinction = cloud["material"]["scattering"] + cloud["material"]["absorption"]
    node.inputs["Density"].default_value = extinction
    node.inputs["Color"].default_value = [cloud["material"]["scattering"] / extinction] * 3 + [1]
    node.inputs["Anisotropy"].default_value = cloud["material"]["anisotropy"]
    tree.links.new(node.outputs[0], tree.nodes["Material Output"].inputs["Volume"])
    volume = bpy.data.volumes.new("cloud")
    volume.filepath = cloud["file"]
    volume.materials.append(material)
    place(volume, mathutils.Matrix())

    add_sun_and_sky(source)
    render_like(source, int(samples), int(seed), image, bounces=1024)


if __name__ == "__main__":
    main(*sys.argv[sys.argv.index("--") + 1:])
