"""usage: make_grids.py cloud|trail SIDE FILE

Writes an OpenVDB grid of SIDE^3 voxels over the cube from -1 to 1, and prints how many hold anything.
A cloud has the same shape for any side. A trail is a thin line of puffs from corner to corner.
Needs python3-openvdb.
"""
import random
import sys
from importlib import import_module
from typing import Any

numpy, openvdb = import_module("numpy"), import_module("pyopenvdb")


def cloud_at(x: Any, y: Any, z: Any) -> Any:
    """An ellipsoid whose edge is pushed about by waves. The arguments broadcast."""
    dice = random.Random(1)
    depth = 0.45 - x * x - 1.5 * y * y - z * z
    for wave in range(9):
        a, b, c = (numpy.sin(3 * 1.25 ** wave * dice.uniform(0.7, 1.3) * axis + dice.uniform(0, 6))
                   for axis in (x, y, z))
        depth += 0.25 / 1.2 ** wave * a * b * c
    return numpy.clip(8 * depth, 0, 1)


def main(kind: str, side: int, file: str) -> None:
    grid = openvdb.FloatGrid()
    grid.name, size = "density", 2 / side
    grid.transform = openvdb.createLinearTransform(
        [[size, 0, 0, 0], [0, size, 0, 0], [0, 0, size, 0], [size / 2 - 1] * 3 + [1]])
    own_side = side if kind == "cloud" else 32
    steps = numpy.linspace(1 / own_side - 1, 1 - 1 / own_side, own_side, dtype="float32")
    for start in range(0, side, 32):
        layers = steps[start:start + 32] if kind == "cloud" else steps
        grid.copyFromArray(cloud_at(layers[:, None, None], steps[:, None], steps),
                           (start, 0, 0) if kind == "cloud" else (start, start, start))
    openvdb.write(file, [grid])
    print(grid.activeVoxelCount())


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), sys.argv[3])
