"""Exports ten scenes from Blender, each as glTF, OBJ, FBX, Collada, PLY and STL.

usage: blender --background --factory-startup --python tools/make_twins.py -- FOLDER

tests/cli/twins holds the result, from Blender 3.4, and tests/cli/test_twins.py compares
each file with its glTF.
"""
import math
import sys
from importlib import import_module
from pathlib import Path
from typing import Any, Callable

# These exist only inside Blender.
bpy, numpy = import_module("bpy"), import_module("numpy")

Triple = tuple[float, float, float]
Rgba = tuple[float, float, float, float]

FOLDER = Path(sys.argv[-1]).resolve()
LAST_FRAME = 12
RED, GREEN, BLUE, GOLD = (0.7, 0.04, 0.03), (0.05, 0.5, 0.08), (0.04, 0.1, 0.7), (1.0, 0.7, 0.2)


def material(name: str, color: Triple, **inputs: Any) -> Any:
    result = bpy.data.materials.new(name)
    result.use_nodes = True
    shader = result.node_tree.nodes["Principled BSDF"]
    shader.inputs["Base Color"].default_value = (*color, 1)
    for key, value in inputs.items():
        shader.inputs[key].default_value = value
    if "Alpha" in inputs:
        result.blend_method = "BLEND"
    return result


def mapped(name: str, texel: Callable[[float, float], Rgba], **links: str) -> Any:
    """A material with an image, whose outputs go to the shader's inputs as `links` says."""
    side = 32
    image = bpy.data.images.new(name, side, side, alpha=True)
    image.pixels = [value for y in range(side) for x in range(side) for value in texel(x / side, y / side)]
    image.filepath_raw = str(FOLDER / f"{name}.png")
    image.save()
    result = material(name, (0.8, 0.8, 0.8))
    tree = result.node_tree
    texture = tree.nodes.new("ShaderNodeTexImage")
    texture.image = image
    for output, target in links.items():
        tree.links.new(texture.outputs[output], tree.nodes["Principled BSDF"].inputs[target])
    if "Alpha" in links:
        result.blend_method = "BLEND"
    return result


def add(kind: str, look: Any, location: Triple, scale: Triple = (1, 1, 1), **options: Any) -> Any:
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(location=location, **options)
    made = bpy.context.object
    made.scale = scale
    made.data.materials.append(look)
    return made


def ball(look: Any, location: Triple) -> Any:
    made = add("uv_sphere", look, location, segments=8, ring_count=5, calc_uvs=False)
    bpy.ops.object.shade_smooth()
    return made


def animate(owner: Any, path: str, *values: Any) -> None:
    for index, value in enumerate(values):
        setattr(owner, path, value)
        owner.keyframe_insert(path, frame=index * LAST_FRAME // (len(values) - 1))


def nested() -> None:
    base = add("cube", material("red", RED), (0, 0, 0.3), (2, 1, 0.3))
    arm = add("cube", material("green", GREEN), (0.5, 0, 4), (0.2, 0.3, 2), rotation=(0.2, 0.4, 0.6))
    mirrored = add("cone", material("blue", BLUE), (-3, 0, 1), (-2, 1, 0.5), vertices=5, rotation=(0, 1, 0))
    arm.parent, mirrored.parent = base, arm


def metals() -> None:
    ball(material("gold", GOLD, Metallic=1, Roughness=0.6), (-2.2, 0, 1))
    ball(material("mirror", (0.9, 0.9, 0.9), Metallic=1, Roughness=0.15), (0, 0, 1))
    ball(material("slight", BLUE, Metallic=0.1, Roughness=0.9), (2.2, 0, 1))


def veils() -> None:
    add("cube", material("wall", RED), (0, 2, 1), (2.5, 0.2, 1))
    ball(material("veil", GREEN, Alpha=0.4), (-1.2, 0, 1))
    ball(material("metal veil", GOLD, Alpha=0.8, Metallic=0.3), (1.2, 0, 1))


def textured() -> None:
    add("cube", mapped("tiles", lambda u, v: (u, v, int(u * 8) % 2, 1), Color="Base Color"), (0, 0, 1))
    glow = material("glow", (0, 0, 0), Emission=(0.9, 0.3, 0.05, 1))
    add("cone", glow, (0.4, 0, 2.5), (0.5, 0.5, 0.5), vertices=6)


def leaves() -> None:
    add("cube", material("wall", RED), (0, 0.5, 1.2), (1.5, 0.1, 1.2))
    leaf = mapped("leaf", lambda u, v: (0.2, 0.8, 0.3, u), Color="Base Color", Alpha="Alpha")
    add("plane", leaf, (0, 0, 1.2), rotation=(math.pi / 2, 0, 0))


def paint(mesh: Any, domain: str) -> None:
    colors = mesh.color_attributes.new("paint", "BYTE_COLOR", domain)
    corners = [mesh.vertices[loop.vertex_index] for loop in mesh.loops]
    for entry, vertex in zip(colors.data, corners if domain == "CORNER" else mesh.vertices):
        entry.color = (*(0.45 + 0.4 * value for value in vertex.co), 1)
    mesh.color_attributes.active_color = colors


def painted() -> None:
    paint(add("cylinder", material("white", (1, 1, 1)), (0, 0, 1), vertices=7).data, "POINT")


def copies() -> None:
    first = add("cube", material("red", RED), (0, 0, 1))
    first.data.materials.append(material("blue", BLUE))
    for face in first.data.polygons:
        face.material_index = face.index % 2
    for index in range(1, 4):
        copy = first.copy()
        copy.location, copy.rotation_euler = (1.8 * index, index, 1), (0, 0.4 * index, 0.5 * index)
        copy.scale = (1 / index,) * 3
        bpy.context.collection.objects.link(copy)


def limb() -> None:
    bpy.ops.object.armature_add(location=(0.5, 0, 0), enter_editmode=True)
    skeleton = bpy.context.object
    lower = skeleton.data.edit_bones[0]
    upper = skeleton.data.edit_bones.new("Upper")
    upper.head, upper.tail, upper.parent = lower.tail, (0, 0, 2), lower
    bpy.ops.object.mode_set(mode="OBJECT")
    skin = add("cylinder", material("green", GREEN), (0, 0, 1), (0.3, 0.3, 1), vertices=5)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.subdivide()
    bpy.ops.object.mode_set(mode="OBJECT")
    groups = [skin.vertex_groups.new(name=name) for name in ("Bone", "Upper")]
    for vertex in skin.data.vertices:
        share = (vertex.co.z + 1) / 2
        for group, weight in zip(groups, (1 - share, share)):
            group.add([vertex.index], weight, "REPLACE")
    skin.parent = skeleton
    skin.modifiers.new("skin", "ARMATURE").object = skeleton
    bone = skeleton.pose.bones["Upper"]
    bone.rotation_mode = "XYZ"
    animate(bone, "rotation_euler", (0, 0, 0.9), (0.5, 0, -1.2))


def morph() -> None:
    cube = add("cube", material("blue", BLUE), (0, 0, 1))
    cube.shape_key_add(name="Basis")
    key = cube.shape_key_add(name="Lean")
    for point in key.data:
        if point.co.z > 0:
            point.co = (point.co.x / 3 + 1.5, point.co.y, 2)
    animate(key, "value", 0.7, 0.1)


def spinner() -> None:
    add("cube", material("red", RED), (0, 0, 0.1), (2, 2, 0.1))
    star = add("cylinder", material("gold", GOLD), (0, 0, 1.5), vertices=10, depth=0.3)
    for vertex in star.data.vertices:
        if vertex.index // 2 % 2:
            vertex.co.xy *= 0.4
    animate(star, "rotation_euler", (1.3, 0, 0), (1.3, 4, 0.5))
    animate(star, "location", (-1, 0, 1.5), (0, 0, 2.5), (1, 0, 1.5))
    animate(star, "scale", (1, 1, 1), (0.6, 0.6, 2))


def export(name: str) -> None:
    stem = str(FOLDER / name)
    bpy.context.scene.frame_set(0)
    bpy.ops.export_scene.gltf(filepath=stem + ".glb", export_current_frame=True)
    bpy.context.scene.frame_set(0)
    bpy.ops.wm.obj_export(filepath=stem + ".obj", export_colors=True, path_mode="STRIP")
    # OBJ's exporter takes colours only from points, and those of PLY and Collada only from corners.
    for mesh in bpy.data.meshes:
        if mesh.color_attributes:
            mesh.color_attributes.remove(mesh.color_attributes[0])
            paint(mesh, "CORNER")
    bpy.ops.export_mesh.ply(filepath=stem + ".ply", use_uv_coords=False, use_normals=False)
    bpy.ops.export_mesh.stl(filepath=stem + ".stl")
    bpy.ops.export_scene.fbx(filepath=stem + ".fbx", path_mode="STRIP", bake_anim_use_all_actions=False,
                             bake_anim_use_nla_strips=False)
    bpy.ops.wm.collada_export(filepath=stem + ".dae", include_shapekeys=True, triangulate=False)


def main() -> None:
    vars(numpy).setdefault("bool", bool)  # Blender 3.4's glTF exporter uses a name that NumPy 1.24 lacks.
    FOLDER.mkdir(parents=True, exist_ok=True)
    for build in (nested, metals, veils, textured, leaves, painted, copies, limb, morph, spinner):
        bpy.ops.wm.read_factory_settings(use_empty=True)
        bpy.context.scene.frame_start, bpy.context.scene.frame_end = 0, LAST_FRAME
        build()
        export(build.__name__)


main()
