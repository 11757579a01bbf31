"""usage: views.py MODEL COUNT

Renders COUNT views through the Python module, and prints the seconds of all, the sum of those of rendering,
and the megabytes in use after a tenth of them and at the end.
"""
import math
import os
import sys
import time
from pathlib import Path

import glint


def megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6


def main(model: str, count: int) -> None:
    start = time.perf_counter()
    renderer = glint.Renderer(glint.load(model))
    first = renderer.render(size=(400, 300), samples=1, passes=["position"])
    center = first["position"][150, 200]
    x, y, z = first.matrix[:3, 3] - center
    rendering, early = 0.0, 0.0
    for view in range(count):
        cos, sin = math.cos(math.tau * view / count), math.sin(math.tau * view / count)
        camera = {"eye": center + [x * cos - z * sin, y, x * sin + z * cos], "look_at": center}
        rendering += renderer.render(
            size=(400, 300), samples=4, passes=["z", "normal", "id"], camera=camera
        ).seconds.render
        early = megabytes() if view == count // 10 else early
    print(time.perf_counter() - start, rendering, early, megabytes())


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
