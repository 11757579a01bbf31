"""What the scripts that render with Cycles share."""
import math
import time
from importlib import import_module
from pathlib import Path
from typing import Any

# These exist only inside Blender.
bpy, mathutils = import_module("bpy"), import_module("mathutils")


def place(data: Any, matrix: Any) -> Any:
    thing = bpy.data.objects.new("thing", data)
    thing.matrix_world = matrix
    bpy.context.scene.collection.objects.link(thing)
    return thing


def diffuse(kd: Any) -> Any:
    material = bpy.data.materials.new("diffuse")
    material.use_nodes = True
    tree = material.node_tree
    node = tree.nodes.new("ShaderNodeBsdfDiffuse")
    node.inputs["Color"].default_value = (*(kd if isinstance(kd, list) else [kd] * 3), 1)
    tree.links.new(node.outputs[0], tree.nodes["Material Output"].inputs["Surface"])
    return material


def add_sun_and_sky(source: dict[str, Any]) -> None:
    light = source["lights"][0]
    sun = bpy.data.lights.new("sun", "SUN")
    sun.energy, sun.angle = math.pi * light["color"], 0
    place(sun, mathutils.Vector(light["direction"]).to_track_quat("-Z", "Y").to_matrix().to_4x4())
    scene = bpy.context.scene
    scene.world = bpy.data.worlds.new("sky")
    scene.world.color = source["background"]


def render_like(source: dict[str, Any], samples: int, seed: int, image: str, bounces: int) -> None:
    """Through the camera of that scene."""
    scene = bpy.context.scene
    # Like the scene's camera, Blender's looks down -z unless it is turned.
    eye = mathutils.Matrix.Translation(source["camera"]["eye"])
    scene.camera = place(bpy.data.cameras.new("camera"), eye)
    scene.camera.data.angle = math.radians(source["camera"]["fov"])
    scene.view_settings.view_transform = "Standard"
    render, cycles = scene.render, scene.cycles
    render.engine, render.filepath, render.dither_intensity = "CYCLES", image, 0
    render.resolution_x, render.resolution_y = source["render"]["width"], source["render"]["height"]
    render.image_settings.color_mode, render.image_settings.color_depth = "RGB", "16"
    cycles.samples, cycles.seed, cycles.pixel_filter_type = samples, seed, "BOX"
    cycles.use_denoising = cycles.use_adaptive_sampling = False
    cycles.max_bounces = cycles.diffuse_bounces = cycles.volume_bounces = bounces
    cycles.sample_clamp_indirect = 0

    start = time.perf_counter()
    bpy.ops.render.render()
    Path(image).with_suffix(".txt").write_text(str(time.perf_counter() - start))
    bpy.data.images["Render Result"].save_render(image)
