"""Measures glint on generated scenes, or on the given files. Each figure is the best of three runs."""
import argparse
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import cad
import fur
import generate
import hard_light
import volumes
from generate import Json

HERE = Path(__file__).resolve().parent
SECTIONS = {
    "rays": "rays a second for each instruction set and thread count, build time and memory",
    "embree": "the same rays through glint's BVH and Embree's, if libembree-dev is installed",
    "models": "large PLY, OBJ, NFF and pbrt files, 10,000 instances, and a million objects in JSON",
    "paths": "error against time on the Cornell box, beside Cycles if blender is installed",
    "hard": "time and noise on a frosted lamp, glass in the sun, wax and a cloud, or on the given scenes",
    "blur": "frames with motion blur beside sharp ones: a ball over a terrain, a crowd, and rain",
    "cad": "a STEP plate with 600 holes from file to PNG, alone and a hundred times",
    "views": "1,000 views of 100,000 triangles through Python, and through --orbit",
    "volumes": "a cloud of 64^3 and of 512^3 voxels, the memory of a sparse grid, and a race with Cycles",
    "fur": "the memory of a million strands of 8 segments, and a furry ball's race with Cycles",
}


def print_row(*cells: object) -> None:
    print(f"{cells[0]!s:<24}", *(f"{cell!s:>15}" for cell in cells[1:]), flush=True)


def output_of(*command: object) -> str:
    return subprocess.run([str(word) for word in command], capture_output=True, text=True, check=True).stdout


class Bench:
    def __init__(self, build: Path, folder: Path, files: list[Path]) -> None:
        self.build, self.folder, self.files = build, folder, files
        self.generates = not files

    def scenes(self) -> list[Path]:
        self.files = self.files or [generate.spheres(self.folder),
                                    generate.landscape(self.folder, "hills", 20_000),
                                    generate.landscape(self.folder, "terrain", 2_000_000)]
        return self.files

    def render(self, scene: Path, *options: object, image: str = "image.png", runs: int = 3) -> Json:
        """What --stats reports, with the least of each time. `process` is the time from start to exit."""
        results = []
        for _ in range(runs):
            start = time.perf_counter()
            output_of(self.build / "glint", "render", scene, "-o", self.folder / image, "--quiet",
                      "--stats", self.folder / "stats.json", *options)
            elapsed = time.perf_counter() - start
            stats: Json = json.loads((self.folder / "stats.json").read_text())
            results.append({**stats["seconds"], "process": elapsed})
        return {**stats, "seconds": {phase: min(each[phase] for each in results) for phase in results[0]}}

    def simd_targets(self) -> list[str]:
        empty = generate.write_scene(self.folder / "empty.json", [0, 0, 1], [])
        probe = [str(self.build / "glint"), "probe", str(empty), "0", "0", "--simd"]
        return [simd for simd in ("scalar", "sse4", "avx2", "avx512", "neon")
                if subprocess.run([*probe, simd], capture_output=True).returncode == 0]

    def rays(self) -> None:
        counts = sorted({1, len(os.sched_getaffinity(0))})
        print_row("M rays/s", *(f"threads: {count}" for count in counts), "build, ms", "peak, MB")
        # Embree's bare tree has no cut-outs, so the foliage is only here.
        for scene in self.scenes() + ([generate.foliage(self.folder)] if self.generates else []):
            for simd in self.simd_targets():
                runs = [self.render(scene, "--simd", simd, "--threads", count) for count in counts]
                rays = sum(runs[0]["rays"][kind] for kind in ("camera", "reflection", "refraction", "shadow"))
                print_row(f"{scene.stem} {simd}",
                          *(f"{rays / run['seconds']['render'] / 1e6:.1f}" for run in runs),
                          f"{runs[-1]['seconds']['build'] * 1e3:.1f}",
                          f"{runs[-1]['peak_memory_bytes'] / 1e6:.0f}")

    def embree(self) -> None:
        if not (self.build / "versus_embree").exists():
            print("Embree is not installed.")
            return
        for scene in self.scenes():
            try:
                lines = output_of(self.build / "versus_embree", scene).splitlines()
            except subprocess.CalledProcessError as error:
                print(f"{scene.stem} is left out: {error.stderr.strip()}")
                continue
            print_row(scene.stem, "glint", "Embree", "glint's lead", "hits differ")
            for line in lines:
                print_row(*("  " + line).split("\t"))

    def models(self) -> None:
        print_row("1920x1080, 1 sample", "process, s", "load, s", "load, MB/s", "peak, MB", "bytes/primitive")
        small, large = (generate.landscape_ply(self.folder, size) for size in (1_000_000, 10_000_000))
        obj, instances = generate.landscape_obj(self.folder, 2_000_000), generate.instances(self.folder)
        nff = generate.landscape_nff(self.folder, 2_000_000)
        pbrt = generate.landscape_pbrt(self.folder, 2_800_000)
        plain = generate.sphere_cloud(self.folder, "plain", own_colors=False)
        colored = generate.sphere_cloud(self.folder, "colored", own_colors=True)
        for name, scene, file in (("PLY, 1M triangles", small, small), ("PLY, 10M triangles", large, large),
                                  ("OBJ, 2M triangles", obj, obj),
                                  ("OBJ, only read", generate.flat_scene(obj, "flat"), obj),
                                  ("NFF, 2M triangles", nff, nff),
                                  ("pbrt, 100 MB inline", pbrt, pbrt),
                                  ("10,000 x 70k triangles", instances, instances),
                                  ("JSON, 1M spheres", plain, plain),
                                  ("JSON, 1M materials too", colored, colored)):
            stats = self.render(scene, "--size", "1920x1080", "--spp", 1)
            seconds, peak = stats["seconds"], stats["peak_memory_bytes"]
            print_row(name, f"{seconds['process']:.2f}", f"{seconds['load']:.2f}",
                      f"{file.stat().st_size / seconds['load'] / 1e6:.0f}", f"{peak / 1e6:.0f}",
                      f"{peak / sum(stats['primitives'].values()):.1f}")

    def blur(self) -> None:
        print_row("1024x1024, 16 samples", "sharp, s", "blurred, s", "sharp, MB", "blurred, MB")
        for scene in generate.moving_scenes(self.folder):
            both = [self.render(scene, "--spp", 16, "--set", f"/camera/shutter={shutter}")
                    for shutter in (0, 1)]
            print_row(scene.stem, *(f"{stats['seconds']['process']:.2f}" for stats in both),
                      *(round(stats["peak_memory_bytes"] / 1e6) for stats in both))

    def cad(self) -> None:
        print_row("1280x720, 16 samples", "file, MB", "process, s", "load, s", "peak, MB")
        for side in (1, 10):
            file = cad.strainers(self.folder, side)
            stats = self.render(file)
            print_row(f"instances: {side * side}", f"{file.stat().st_size / 1e6:.2f}",
                      f"{stats['seconds']['process']:.2f}", f"{stats['seconds']['load']:.2f}",
                      f"{stats['peak_memory_bytes'] / 1e6:.0f}")

    def views(self) -> None:
        model = generate.landscape_ply(self.folder, 100_000)
        print_row("400x300, 4 samples", "all, s", "render, s", "ratio", "early, MB", "last, MB")
        words = output_of("env", f"PYTHONPATH={self.build / 'python'}", "/usr/bin/python3", "-B",
                          HERE / "views.py", model, 1000).split()
        whole, rendering, early, last = map(float, words)
        print_row("Python", f"{whole:.1f}", f"{rendering:.1f}", f"{whole / rendering:.2f}", round(early),
                  round(last))
        stats = self.render(model, "--orbit", 1000, "--size", "400x300", "--spp", 4, "--pass", "z,normal,id",
                            runs=1)
        whole, rendering = stats["seconds"]["process"], stats["seconds"]["render"]
        print_row("--orbit, to PNG", f"{whole:.1f}", f"{rendering:.1f}", f"{whole / rendering:.2f}", "",
                  round(stats["peak_memory_bytes"] / 1e6))

    def difference(self, first: str, second: str) -> float:
        report = output_of(self.build / "glint", "compare", self.folder / first, self.folder / second,
                           "--json", "--max-pixels", "100%")
        return float(json.loads(report)["rmse"])

    def paths(self) -> None:
        scene = HERE.parents[1] / "scenes" / "cornell-box.json"
        self.race(scene, "cycles.py", "--set", "/lights/0/visible=false")

    def hard(self) -> None:
        print_row("256x144, 64 samples", "render, s", "noise, levels", "s x noise^2")
        for scene in hard_light.scenes(self.folder) if self.generates else self.files:
            seconds = min(self.render(scene, "--size", "256x144", "--spp", 64, "--seed", seed, "--set",
                                      "/render/bits=16", image=f"{seed}.png", runs=1)["seconds"]["render"]
                          for seed in (1, 2))
            noise = self.difference("1.png", "2.png") / math.sqrt(2)
            print_row(scene.stem, f"{seconds:.2f}", f"{noise:.2f}", f"{seconds * noise * noise:.2f}")

    def volumes(self) -> None:
        print_row("200x200, 64 samples", "us/sample", "load, s", "build, s", "M voxels", "peak, MB")
        for kind, side in (("cloud", 64), ("cloud", 512), ("trail", 4096)):
            scene, voxels = volumes.grid_scene(self.folder, kind, side)
            stats = self.render(scene, "--spp", 64)
            seconds = stats["seconds"]
            print_row(f"{kind}, {side}^3", f"{seconds['render'] / (200 * 200 * 64) * 1e6:.2f}",
                      f"{seconds['load']:.2f}", f"{seconds['build']:.2f}", f"{voxels / 1e6:.2f}",
                      f"{stats['peak_memory_bytes'] / 1e6:.0f}")
        self.race(volumes.grid_scene(self.folder, "cloud", 128)[0], "cycles_cloud.py", counts=(16, 64))

    def fur(self) -> None:
        stats = self.render(fur.grown_ball(self.folder, 1_000_000, 8), "--spp", 4, runs=1)
        print_row("400x400, 4 samples", "build, s", "render, s", "peak, MB")
        print_row("1M strands, 8 segments", f"{stats['seconds']['build']:.2f}",
                  f"{stats['seconds']['render']:.2f}", f"{stats['peak_memory_bytes'] / 1e6:.0f}")
        for shape, meaning in (("THICK", "round strands, as glint does"), ("RIBBONS", "flat ribbons")):
            print(f"\nCycles draws {meaning}:")
            self.race(fur.listed_ball(self.folder, shape), "cycles_fur.py", counts=(64,))

    def race(self, scene: Path, script: str, *options: str, counts: tuple[int, ...] = (16, 64, 256)) -> None:
        """`script` renders the scene with Cycles, and `options` are for glint."""
        side = json.loads(scene.read_text())["render"]["width"]

        def glint(samples: int, seed: int) -> float:
            return float(self.render(scene, "--spp", samples, "--set", f"/render/seed={seed}", "--set",
                                     "/render/bits=16", *options,
                                     image=f"glint{seed}.png", runs=1)["seconds"]["render"])

        def cycles(samples: int, seed: int) -> float:
            output_of("blender", "--background", "--factory-startup", "--python-exit-code", 1, "--python",
                      HERE / script, "--", scene, samples, seed, self.folder / f"Cycles{seed}.png")
            return float((self.folder / f"Cycles{seed}.txt").read_text())

        print_row(f"{side}x{side}", "render, s", "M samples/s", "noise, levels")
        renderers = {"glint": glint, "Cycles": cycles} if shutil.which("blender") else {"glint": glint}
        costs = {}
        for name, render in renderers.items():
            for samples in counts:
                seconds = min(render(samples, seed) for seed in (1, 2))
                # Two independent images differ by the root of 2 times the error of each.
                noise = self.difference(f"{name}1.png", f"{name}2.png") / math.sqrt(2)
                print_row(f"{name}, {samples} samples", f"{seconds:.2f}",
                          f"{side * side * samples / seconds / 1e6:.2f}", f"{noise:.3f}")
                costs[name] = seconds * noise * noise
        if "Cycles" in costs:
            print(f"For the same noise, glint takes {costs['glint'] / costs['Cycles']:.2f} of Cycles' time. "
                  f"Their images differ by {self.difference('glint1.png', 'Cycles1.png'):.3f} levels.")


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/bench", description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="scenes for rays, embree or hard")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, metavar="SECTION",
                        help="; ".join(f"{name}: {text}" for name, text in SECTIONS.items()))
    arguments = parser.parse_args(sys.argv[2:])
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(sys.argv[1]), Path(folder), arguments.files)
        for section in arguments.only or (["rays", "embree"] if arguments.files else SECTIONS):
            print(f"\n== {section}")
            try:
                getattr(bench, section)()
            except subprocess.CalledProcessError as error:
                print(error.stderr.strip() or error, file=sys.stderr)
                sys.exit(2)


if __name__ == "__main__":
    main()
