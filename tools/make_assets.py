"""usage: make_assets.py FOLDER

Writes the models, grids and images of scenes/assets. Needs Pillow.
"""
import gzip
import itertools
import math
import random
import struct
import sys
from importlib import import_module
from pathlib import Path
from typing import Callable

Vector = tuple[float, ...]


def unit(v: Vector) -> Vector:
    return tuple(x / math.hypot(*v) for x in v)


def cross(a: Vector, b: Vector) -> Vector:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def mix(a: Vector, b: Vector, share: float) -> Vector:
    return tuple(x + (y - x) * min(max(share, 0), 1) for x, y in zip(a, b))


def write_wrapped_grid(file: Path, rows: int, columns: int, point: Callable[[float, float], Vector]) -> None:
    """A binary PLY of quadrilaterals, over two angles that each go once round."""
    header = (f"ply\nformat binary_little_endian 1.0\nelement vertex {rows * columns}\n"
              "property float x\nproperty float y\nproperty float z\n"
              f"element face {rows * columns}\nproperty list uchar ushort vertex_indices\nend_header\n")
    cells = [(i, j) for i in range(rows) for j in range(columns)]
    vertices = [struct.pack("<3f", *point(math.tau * i / rows, math.tau * j / columns)) for i, j in cells]
    faces = [struct.pack("<B4H", 4, *((i + a) % rows * columns + (j + b) % columns
                                      for a, b in ((0, 0), (0, 1), (1, 1), (1, 0)))) for i, j in cells]
    file.write_bytes(header.encode() + b"".join(vertices + faces))


def knot_point(along: float, around: float) -> Vector:
    """A tube around the trefoil knot, which stands on y = 0."""
    def centre(t: float) -> Vector:
        return (0.3 * (math.sin(t) + 2 * math.sin(2 * t)), 0.3 * (2 * math.cos(2 * t) - math.cos(t)) + 0.82,
                0.3 * math.sin(3 * t))

    tangent = unit(tuple(b - a for a, b in zip(centre(along - 1e-4), centre(along + 1e-4))))
    side = unit(cross(tangent, (0, 0, 1)))
    return tuple(c + 0.2 * (s * math.cos(around) + u * math.sin(around))
                 for c, s, u in zip(centre(along), side, cross(tangent, side)))


def ring_point(along: float, around: float) -> Vector:
    radius = 0.6 + 0.3 * math.cos(around)
    return (radius * math.sin(along), 0.9 + radius * math.cos(along), 0.3 * math.sin(around))


def sky_radiance(u: float, v: float) -> Vector:
    """A low sun over a plain, with streaks of cloud. v runs down from the zenith."""
    ring, height = math.sin(math.pi * v), math.cos(math.pi * v)
    x, z = -ring * math.sin(math.tau * u), ring * math.cos(math.tau * u)
    to_sun = math.dist((x, height, z), unit((-0.75, 0.5, 0.45)))
    horizon = mix((1.25, 0.9, 0.6), (0.8, 0.72, 0.68), to_sun / 1.6)
    if height < 0:
        return mix(horizon, (0.13, 0.11, 0.09), -height * 12)
    clear = mix(horizon, (0.1, 0.24, 0.62), 1 - (1 - height) ** 5)
    a, b = x / (height + 0.15), z / (height + 0.15)
    cloud = sum(math.sin(1.9 ** k * (a * math.cos(k) + b * math.sin(k)) + 2 * math.sin(1.7 ** k * b + k))
                / 1.5 ** k for k in range(5))
    color = mix(clear, (1.1, 1.0, 0.92), (cloud - 0.5) * min(height * 4, 0.7))
    sun = 2200 * math.exp(-(to_sun / 0.03) ** 2) + math.exp(-to_sun * 5)
    return tuple(c + sun * tint for c, tint in zip(color, (1, 0.85, 0.65)))


def write_radiance(file: Path, width: int, height: int) -> None:
    data = bytearray(f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {height} +X {width}\n".encode())
    for y in range(height):
        for x in range(width):
            color = sky_radiance((x + 0.5) / width, (y + 0.5) / height)
            exponent = math.frexp(max(color))[1]
            data += bytes([*(int(math.ldexp(c, 8 - exponent)) for c in color), exponent + 128])
    file.write_bytes(data)


def tile_color(x: float, y: float) -> Vector:
    """An arrow on a tile, which shows how a texture is turned, mirrored and repeated."""
    if max(abs(x), abs(y)) > 0.88:
        return (0.12, 0.2, 0.38, 1)
    arrow = (-0.6 < x < 0.1 and abs(y - 0.2) < 0.14) or (0.1 <= x and abs(y - 0.2) < 0.7 - x - 0.2 * (1 - x))
    foot = -0.6 < x < -0.32 and -0.65 < y < 0.2
    return (0.85, 0.25, 0.12, 1) if arrow or foot else (0.96, 0.92, 0.82, 1)


def stud_normal(x: float, y: float) -> Vector:
    normal = (x, y, math.sqrt(1 - x * x - y * y)) if math.hypot(x, y) < 0.7 else (0, 0, 1)
    return (*(0.5 + c / 2 for c in normal), 1)


def lattice_color(x: float, y: float) -> Vector:
    return (1, 1, 1, float(abs(abs(x) + abs(y) - 1) < 0.3))


def rose_window_color(x: float, y: float) -> Vector:
    """Rings of stained glass between bars of lead."""
    rings = ((0.0, 0.2, 1), (0.2, 0.58, 8), (0.58, 0.82, 16), (0.82, 0.97, 32))
    panes = ((1, 0.85, 0.4), (0.2, 0.45, 1), (1, 0.25, 0.2), (1, 0.7, 0.2), (0.25, 0.8, 0.6), (0.6, 0.35, 1))
    radius, turn = math.hypot(x, y), math.atan2(x, y) / math.tau % 1
    for ring, (inner, outer, count) in enumerate(rings):
        across = (turn * count % 1 - 0.5) * math.tau * radius / count if count > 1 else 0
        half = math.pi * radius / count - 0.018 if count > 1 else 1
        arch = math.hypot(across, max(radius - outer + half + 0.02, 0)) if count > 1 else 0
        if (inner + 0.015 < radius or ring == 0) and radius < outer - 0.015 and arch < half:
            return (*panes[(2 * ring - 1 + int(turn * count) % 2) % 6 if ring > 0 else 0], 1)
    return (0, 0, 0, 1)


def write_ies(file: Path, planes: list[int], candelas: Callable[[float, float], float]) -> None:
    """Type C. `candelas` takes the angle from the nadir and that of the plane, in degrees."""
    angles = range(0, 181, 3)
    rows = [list(angles), planes, *([round(candelas(angle, plane)) for angle in angles] for plane in planes)]
    file.write_text("IESNA:LM-63-2002\n[TEST] None: a made-up lamp\nTILT=NONE\n"
                    f"1 -1 1 {len(angles)} {len(planes)} 1 2 0 0 0\n1 1 10\n"
                    + "".join(" ".join(map(str, row)) + "\n" for row in rows))


def bell(angle: float, middle: float, width: float) -> float:
    return math.exp(-((angle - middle) / width) ** 2)


def downlight(angle: float, _plane: float) -> float:
    """A reflector's core, with the rings that its facets throw."""
    return 1000 * bell(angle, 0, 17) + 330 * bell(angle, 33, 4) + 130 * bell(angle, 48, 3) + 60 * (angle < 64)


def sconce(angle: float, plane: float) -> float:
    """Blades of light upwards and downwards."""
    blades = 1 + 0.9 * math.cos(math.radians(12 * plane))
    return (900 * bell(angle, 180, 30) + 500 * bell(angle, 0, 24)) * blades + 8


def write_png(file: Path, side: int, color: Callable[[float, float], Vector]) -> None:
    """`color` gives RGBA over the square from -1 to 1, with y upwards."""
    steps = [2 * (i + 0.5) / side - 1 for i in range(side)]
    levels = bytes(round(255 * c) for y in reversed(steps) for x in steps for c in color(x, y))
    import_module("PIL.Image").frombytes("RGBA", (side, side), levels).save(file, optimize=True)


def write_nrrd(file: Path, sizes: tuple[int, int, int], levels: bytes) -> None:
    """Of bytes along x, y and z. It is 2 wide, and stands on the origin."""
    step = 2 / sizes[0]
    header = (f"NRRD0004\ntype: uchar\ndimension: 3\nsizes: {sizes[0]} {sizes[1]} {sizes[2]}\n"
              f"encoding: gzip\nspacings: {step} {step} {step}\n"
              f"axis mins: -1 0 {-step * sizes[2] / 2}\n\n")
    file.write_bytes(header.encode() + gzip.compress(levels, mtime=0))


def write_cloud(file: Path) -> None:
    """A cumulus, as puffs on puffs above a flat base."""
    width, height, depth = 192, 112, 112
    levels, dice = bytearray(width * height * depth), random.Random(4)

    def puff(center: Vector, radius: float) -> None:
        spans = (range(max(int(c - radius), 0), min(int(c + radius) + 2, side))
                 for c, side in zip(center, (width, height, depth)))
        for x, y, z in itertools.product(*spans):
            inside = min((radius - math.dist((x, y, z), center)) / 1.5, (y - 2) / 9, 1)
            place = (z * height + y) * width + x
            levels[place] = max(levels[place], round(7 * inside))
        for _ in range(24 if radius > 4.5 else 0):
            way = unit((dice.uniform(-1, 1), dice.uniform(-0.5, 1), dice.uniform(-1, 1)))
            puff(tuple(c + 0.9 * radius * w for c, w in zip(center, way)), radius * dice.uniform(0.22, 0.42))

    for *center, radius in ((84, 24, 56, 31), (90, 56, 52, 23), (78, 80, 54, 15), (124, 20, 58, 24),
                            (48, 14, 60, 20), (156, 10, 56, 15), (22, 7, 56, 11), (176, 6, 54, 8)):
        puff(tuple(center), radius)
    write_nrrd(file, (width, height, depth), bytes(levels))


def write_flame(file: Path) -> None:
    """Its temperature: tongues that eddies bend the more, the higher they rise."""
    side, height, dice = 56, 112, random.Random(3)
    eddies = [[dice.uniform(0, math.tau) for _ in range(3)] for _ in range(5)]
    tongues = [(0.0, 0.0, 3.7, 0.36)] + [(0.45 * math.cos(k), 0.45 * math.sin(k), dice.uniform(1.5, 3), 0.26)
                                         for k in range(6)]

    def level(x: float, y: float, z: float) -> int:
        for k, (a, b, c) in enumerate(eddies):
            rate, sway = 2.6 * 1.55 ** k, (0.04 + 0.045 * y) / 1.28 ** k
            x, z, y = (x + sway * math.sin(rate * (0.7 * y + z) + a),
                       z + sway * math.sin(rate * (0.7 * y - x) + b),
                       y + 2 * sway * math.sin(rate * (x + z) + c))
        fuel = max(1 - y / top - (math.hypot(x - u * (1 - y / 7), z - v * (1 - y / 7)) / radius) ** 2
                   for u, v, top, radius in tongues)
        # It burns where fuel meets air, and is cooler within.
        return max(round(31 * min(0.3 + 4 * fuel, 1.25 - 0.07 * y - 1.1 * fuel, 1 - 0.05 * y)), 0)

    step = 2 / side
    write_nrrd(file, (side, height, side), bytes(level(x * step - 1, y * step, z * step - 1) for z, y, x in
                                                 itertools.product(range(side), range(height), range(side))))


def main(folder: Path) -> None:
    write_wrapped_grid(folder / "knot.ply", 200, 20, knot_point)
    write_wrapped_grid(folder / "ring.ply", 14, 10, ring_point)
    write_radiance(folder / "sky.hdr", 384, 192)
    write_cloud(folder / "cloud.nrrd")
    write_flame(folder / "flame.nrrd")
    write_png(folder / "tile.png", 32, tile_color)
    write_png(folder / "studs.png", 64, stud_normal)
    write_png(folder / "lattice.png", 64, lattice_color)
    write_png(folder / "rose-window.png", 256, rose_window_color)
    write_ies(folder / "downlight.ies", [0], downlight)
    write_ies(folder / "sconce.ies", list(range(0, 91, 5)), sconce)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
