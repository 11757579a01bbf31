"""The scenes of the section on volumes."""
import json
import subprocess
from pathlib import Path


def grid_scene(folder: Path, kind: str, side: int) -> tuple[Path, int]:
    """A scene of a grid from make_grids.py, and the number of its voxels that hold anything."""
    grid = folder / f"{kind}{side}.vdb"
    # Debian's modules are for Debian's Python.
    voxels = subprocess.run(["/usr/bin/python3", "-B", Path(__file__).with_name("make_grids.py"), kind,
                             str(side), grid], capture_output=True, text=True, check=True).stdout
    scene = grid.with_suffix(".json")
    scene.write_text(json.dumps({
        "version": 1,
        "camera": {"eye": [0, 0, 4], "look": [0, 0, -1], "fov": 28},
        "render": {"integrator": "path", "width": 200, "height": 200},
        "background": [0.1, 0.2, 0.4],
        "lights": [{"type": "directional", "direction": [-1, -1, -0.4], "color": 0.8}],
        "objects": [{"type": "volume", "file": str(grid),
                     "material": {"scattering": 15, "absorption": 0.15, "anisotropy": 0.5}}]}))
    return scene, int(voxels)
