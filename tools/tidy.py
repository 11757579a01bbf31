"""usage: tidy.py BUILD PATTERN

Runs clang-tidy on the sources of a configured build whose paths match PATTERN, on all cores. A source that is
compiled several times, as each SIMD kernel is, is checked once.
"""
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CONFIG = Path(__file__).resolve().parents[1] / ".clang-tidy"


def is_clean(database: str, source: str) -> bool:
    start = time.monotonic()
    # A unity batch is a file that includes sources, which is just what the excluded check objects to.
    done = subprocess.run(["clang-tidy", "--quiet", "-p", database, f"--config-file={CONFIG}",
                           "--checks=-bugprone-suspicious-include", source],
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    complaints = "" if done.returncode == 0 else done.stdout
    print(f"{complaints}clang-tidy {time.monotonic() - start:3.0f} s  {os.path.relpath(source)}", flush=True)
    return done.returncode == 0


def main(build: str, pattern: str) -> int:
    commands = json.loads(Path(build, "compile_commands.json").read_text())
    for each in commands:
        # Clang does not know the options that tune GCC's passes.
        each["command"] = re.sub(r" -(fno-(tree-|move-loop-|gcse|ivopts)|m(move|store)-max)\S*", "",
                                 each["command"])
    # Batches with the same text hold the same sources.
    by_text = {Path(each["file"]).read_text(): each for each in commands if re.search(pattern, each["file"])}
    if not by_text:
        sys.exit(f"no source matches {pattern}")
    with tempfile.TemporaryDirectory() as database, ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        Path(database, "compile_commands.json").write_text(json.dumps(list(by_text.values())))
        results = list(pool.map(lambda each: is_clean(database, each["file"]), by_text.values()))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
