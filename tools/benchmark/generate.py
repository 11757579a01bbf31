"""The benchmark's own scenes and models."""
import json
import math
import random
from array import array
from pathlib import Path
from typing import Any, Iterable, Iterator

Json = dict[str, Any]


def write_scene(file: Path, eye: list[float], objects: Iterable[Json]) -> Path:
    """The objects, about 2 wide around the origin, on a floor and under two lights."""
    floor = {"type": "box", "min": [-4, -0.6, -4], "max": [4, -0.5, 4], "material": {"kd": 0.6}}
    scene = json.dumps({
        "version": 1,
        "camera": {"eye": eye, "look_at": [0, 0, 0], "fov": 40},
        "render": {"width": 1024, "height": 1024, "samples": 1, "max_depth": 4},
        "background": [0.3, 0.5, 0.8],
        "materials": [{"name": "shiny", "kd": [0.6, 0.5, 0.3], "ks": 0.3, "km": 0.3},
                      {"name": "glass", "kt": 0.9, "fresnel": True}],
        "lights": [{"type": "point", "position": at, "color": 0.6} for at in ([4, 3, 2], [-3, 4, 2])],
        "objects": [floor]})
    # One at a time: the peak memory that glint reports is never less than that of the script that starts it.
    with file.open("w") as out:
        out.write(scene.removesuffix("]}"))
        out.writelines(", " + json.dumps(each) for each in objects)
        out.write("]}")
    return file


def spheres(folder: Path) -> Path:
    """A heap of 8,000 balls, one in ten of glass."""
    dice = random.Random(1)
    return write_scene(folder / "spheres.json", [1.5, 1.3, 2], [
        {"type": "sphere", "center": [dice.gauss(0, 0.5), abs(dice.gauss(0, 0.4)) - 0.4, dice.gauss(0, 0.5)],
         "radius": 0.01 + 0.1 * dice.random() ** 12, "material": "glass" if i % 10 == 0 else "shiny"}
        for i in range(8000)])


def foliage(folder: Path) -> Path:
    """A bush of 1,500 square cards, out of which an image cuts ribbed leaves."""
    dice = random.Random(1)
    steps = [i / 128 - 1 for i in range(256)]
    (folder / "leaf.pgm").write_bytes(b"P5 256 256 255\n" + bytes(
        255 * (abs(x) < 0.55 * (1 - y * y) and math.sin(25 * y + 12 * abs(x)) > -0.5)
        for y in steps for x in steps))
    vertices = []
    for _ in range(1500):
        center, across, up = ([dice.gauss(0, spread) for _ in range(3)] for spread in (0.3, 0.05, 0.05))
        vertices += [[c + s * a + t * u for c, a, u in zip(center, across, up)]
                     for s, t in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    return write_scene(folder / "foliage.json", [1.5, 1.3, 2], [{
        "type": "mesh", "vertices": vertices, "faces": [list(range(i, i + 4)) for i in range(0, 6000, 4)],
        "uvs": [[0, 0], [1, 0], [1, 1], [0, 1]] * 1500, "shading": "flat",
        "material": {"kd": [0.1, 0.5, 0.1], "alpha": {"file": "leaf.pgm"}}}])


def sphere_cloud(folder: Path, name: str, own_colors: bool, count: int = 1_000_000) -> Path:
    """Each is an object of its own, as a script would write it."""
    dice = random.Random(1)

    def triple(low: float, high: float) -> list[float]:
        return [round(dice.uniform(low, high), 5) for _ in range(3)]

    return write_scene(folder / f"{name}.json", [1.5, 1.3, 2], (
        {"type": "sphere", "center": triple(-0.5, 0.5), "radius": 0.002,
         "material": {"kd": triple(0, 1)} if own_colors else "shiny"} for _ in range(count)))


def landscape_rows(side: int) -> Iterator[list[float]]:
    """x, y and z of each point of a rough square of side + 1 points each way."""
    steps = [2 * i / side - 1 for i in range(side + 1)]
    broad = [0.3 * math.sin(4 * t) + 0.05 * math.sin(23 * t) for t in steps]
    fine = [0.1 * math.sin(61 * t) + 0.03 * math.sin(307 * t) for t in steps]
    row = [0.0] * (3 * len(steps))
    row[0::3] = steps
    for z, broad_z, fine_z in zip(steps, broad, fine):
        row[1::3] = [2 * a * broad_z + b * fine_z for a, b in zip(broad, fine)]
        row[2::3] = [z] * len(steps)
        yield row


def landscape_faces(side: int, row: int, first: int) -> "array[int]":
    """The corners of one row of triangles, where the first vertex is numbered `first`."""
    corners = array("I", bytes(24 * side))
    for place, offset in enumerate((0, side + 1, 1, 1, side + 1, side + 2)):
        start = first + row * (side + 1) + offset
        corners[place::6] = array("I", range(start, start + side))
    return corners


def side_for(triangles: int) -> int:
    return math.ceil(math.sqrt(triangles / 2))


def landscape_ply(folder: Path, triangles: int) -> Path:
    side, file = side_for(triangles), folder / f"landscape-{triangles}.ply"
    with file.open("wb") as out:
        out.write((f"ply\nformat binary_little_endian 1.0\nelement vertex {(side + 1) ** 2}\n"
                   "property float x\nproperty float y\nproperty float z\n"
                   f"element face {2 * side * side}\n"
                   "property list uchar uint vertex_indices\nend_header\n").encode())
        for points in landscape_rows(side):
            out.write(array("f", points))
        faces = bytearray(b"\3" * (26 * side))
        for row in range(side):
            corners = landscape_faces(side, row, 0).tobytes()
            for byte in range(12):
                faces[1 + byte::13] = corners[byte::12]
            out.write(faces)
    return file


def landscape_obj(folder: Path, triangles: int) -> Path:
    side, file = side_for(triangles), folder / f"landscape-{triangles}.obj"
    with file.open("w") as out:
        for points in landscape_rows(side):
            out.write("v %.6f %.6f %.6f\n" * (side + 1) % tuple(points))
        for row in range(side):
            out.write("f %d %d %d\n" * (2 * side) % tuple(landscape_faces(side, row, 1)))
    return file


def landscape_nff(folder: Path, triangles: int) -> Path:
    side, file = side_for(triangles), folder / f"landscape-{triangles}.nff"
    rows = (("%.6f %.6f %.6f\n" * (side + 1) % tuple(points)).splitlines() for points in landscape_rows(side))
    corners, near = landscape_faces(side, 0, 0), next(rows)
    with file.open("w") as out:
        out.write("v from 1.2 1.4 1.5 at 0 0 0 up 0 1 0 angle 40\nl 4 3 2\n")
        for far in rows:
            lines, near = near + far, far
            out.write("p 3\n%s\n%s\n%s\n" * (2 * side) % tuple(lines[corner] for corner in corners))
    return file


def landscape_pbrt(folder: Path, triangles: int) -> Path:
    side, file = side_for(triangles), folder / f"landscape-{triangles}.pbrt"
    with file.open("w") as out:
        out.write('LookAt 1.2 1.4 1.5 0 0 0 0 1 0\nCamera "perspective" "float fov" 40\nWorldBegin\n'
                  'LightSource "distant" "point3 from" [4 3 2]\nShape "trianglemesh" "point3 P" [\n')
        for points in landscape_rows(side):
            out.write("%.6f %.6f %.6f\n" * (side + 1) % tuple(points))
        out.write('] "integer indices" [\n')
        for row in range(side):
            out.write("%d %d %d\n" * (2 * side) % tuple(landscape_faces(side, row, 0)))
        out.write("]\n")
    return file


def flat_scene(file: Path, name: str) -> Path:
    """The model with no normals to compute and no camera to find."""
    mesh = {"type": "mesh", "file": file.name, "shading": "flat", "material": "shiny"}
    return write_scene(file.with_name(f"{name}.json"), [1.2, 1.4, 1.5], [mesh])


def landscape(folder: Path, name: str, triangles: int) -> Path:
    return flat_scene(landscape_ply(folder, triangles), name)


def instances(folder: Path, across: int = 100, triangles: int = 70_000) -> Path:
    name = landscape_ply(folder, triangles).name
    return write_scene(folder / "instances.json", [1.2, 1.4, 1.5], [
        {"type": "mesh", "file": name, "material": "shiny", "transform": [
            {"scale": 0.8 / across}, {"rotate": [0, 1, 0, 37 * (i + j)]},
            {"translate": [2 * i / across - 1, 0, 2 * j / across - 1]}]}
        for i in range(across) for j in range(across)])


def moving_scenes(folder: Path) -> list[Path]:
    """In each, things go by some dozens of pixels in a frame."""
    dice = random.Random(1)

    def thrown(radius: float) -> Json:
        start = [dice.uniform(-1, 1), dice.uniform(0, 0.6), dice.uniform(-1, 1)]
        end = [value + dice.uniform(-0.07, 0.07) for value in start]
        keyframes = [{"frame": i + 1, "transform": {"translate": at}} for i, at in enumerate((start, end))]
        return {"type": "sphere", "center": [0, 0, 0], "radius": radius, "material": "shiny",
                "keyframes": keyframes}

    terrain = {"type": "mesh", "file": landscape_ply(folder, 1_000_000).name}
    rain = {"type": "particles", "emitter": {"type": "box", "min": [-1, 1.5, -1], "max": [1, 1.6, 1]},
            "count": 50_000, "velocity": [0, -2, 0], "gravity": [0, 0, 0], "size": 0.003}
    subjects = {"ball": [terrain, thrown(0.15)], "crowd": [thrown(0.02) for _ in range(10_000)],
                "rain": [rain]}
    return [write_scene(folder / f"{name}.json", [1.5, 1.3, 2], each) for name, each in subjects.items()]
