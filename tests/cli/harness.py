"""Runs the real executable in a scratch folder. By hand, from this folder: python3 -m unittest test_NAME"""
import contextlib
import fcntl
import json
import os
import pty
import select
import signal
import struct
import subprocess
import tempfile
import termios
import time
import unittest
import zlib
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("GLINT_BUILD", PROJECT / "build"))
GLINT = BUILD / "glint"
RELEASE = PROJECT / "tests/compatibility/release-0.1"
# Only there to end a hang.
TIMEOUT = 300


def ball_scene(**changes):
    """A red unit ball seen from 5 units along +z and lit from there, before a blue background."""
    return {
        "version": 1,
        "camera": {"eye": [0, 0, 5], "look_at": [0, 0, 0], "fov": 40},
        "render": {"width": 65, "height": 49, "samples": 1},
        "background": [0, 0, 1],
        "ambient": 0,
        "materials": [{"name": "red", "kd": [0.5, 0, 0]}],
        "lights": [{"type": "directional", "direction": [0, 0, -1], "color": 1}],
        "objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1, "material": "red"}],
        **changes,
    }


def strict_json(text):
    """Like json.loads, which alone would accept NaN and Infinity."""
    def refuse(word):
        raise ValueError(f"{word} is not JSON")
    return json.loads(text, parse_constant=refuse)


def png_chunks(png):
    """The (name, body) of each chunk. Checks their CRCs."""
    at = 8
    while at < len(png):
        end = at + 8 + int.from_bytes(png[at:at + 4], "big")
        assert zlib.crc32(png[at + 4:end]).to_bytes(4, "big") == png[end:end + 4]
        yield png[at + 4:at + 8], png[at + 8:end]
        at = end + 4


def default_signals():
    """Whatever started the tests may be ignoring them."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


class Terminal:
    """A program in the foreground of a pseudo-terminal."""

    def __init__(self, words, folder):
        def take_the_terminal():
            default_signals()
            fcntl.ioctl(0, termios.TIOCSCTTY, 0)

        self.keyboard, theirs = pty.openpty()
        self.process = subprocess.Popen(
            [str(word) for word in words], cwd=folder, stdin=theirs, stdout=theirs, stderr=theirs,
            env={**os.environ, "TERM": "xterm"}, start_new_session=True, preexec_fn=take_the_terminal)
        os.close(theirs)
        self.screen = b""

    def read(self, seconds=0):
        """Adds to `screen`. False once the program has closed the terminal."""
        try:
            if select.select([self.keyboard], [], [], seconds)[0]:
                self.screen += os.read(self.keyboard, 1 << 16)
        except OSError:  # How Linux reports that the other side has closed.
            return False
        return True

    def finish(self):
        """The exit status, or minus the signal that ended it."""
        deadline = time.monotonic() + TIMEOUT
        while self.read(1) and time.monotonic() < deadline:
            pass
        return self.process.wait(TIMEOUT)

    def close(self):
        if self.process.poll() is None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
        if self.keyboard is not None:
            os.close(self.keyboard)


class GlintTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="glint-test-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def run_program(self, *words, status=0, **options):
        """Runs in the scratch folder and checks the exit status. The result has .stdout and .stderr."""
        done = subprocess.run([str(word) for word in words], cwd=self.folder, capture_output=True,
                              encoding="utf-8", errors="replace", timeout=TIMEOUT, **options)
        self.assertEqual(done.returncode, status, f"{words}\n{done.stdout}{done.stderr}")
        return done

    def glint(self, *words, status=0, **options):
        return self.run_program(GLINT, *words, status=status, **options)

    def start(self, *words, **options):
        """Runs in the background, until the test ends at the latest. Its output goes to log.txt."""
        with open(self.folder / "log.txt", "ab") as log:
            process = subprocess.Popen([str(word) for word in words], cwd=self.folder,
                                       stdin=subprocess.DEVNULL,
                                       stdout=log, stderr=log, **{"preexec_fn": default_signals, **options})
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def on_terminal(self, *words):
        terminal = Terminal(words, self.folder)
        self.addCleanup(terminal.close)
        return terminal

    def wait_until(self, condition, process):
        """Fails if `process` ends first."""
        deadline = time.monotonic() + TIMEOUT
        while not condition():
            self.assertIsNone(process.poll(), "it ended too soon")
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.005)

    def exists(self, name):
        return (self.folder / name).exists()

    def assert_refused(self, words, *phrases):
        """Checks for exit status 2 and a message that holds every phrase."""
        message = self.glint(*words, status=2).stderr
        for phrase in phrases:
            self.assertIn(phrase, message)

    def write(self, name, content):
        """Writes bytes, text, or anything else as JSON, and creates the folders above."""
        if not isinstance(content, (bytes, str)):
            content = json.dumps(content)
        file = self.folder / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def read(self, name):
        return (self.folder / name).read_bytes()

    def files(self, below="."):
        """The sorted names of all files, hidden ones too."""
        root = self.folder / below
        return sorted(str(file.relative_to(root)) for file in root.rglob("*") if not file.is_dir())

    def pixels(self, name):
        """The (r, g, b) of a PFM or binary PPM file, as rows from the top."""
        magic, size, scale, data = self.read(name).split(b"\n", 3)
        width = int(size.split()[0])
        if magic == b"PF":
            layout = "<3f" if float(scale) < 0 else ">3f"
        else:
            layout = "3B" if int(scale) < 256 else ">3H"
        values = list(struct.iter_unpack(layout, data))
        rows = [values[start:start + width] for start in range(0, len(values), width)]
        return rows[::-1] if magic == b"PF" else rows


def moving_ball_scene():
    """The ball of ball_scene goes from x = -1 at frame 1 to x = 1 at frame 5."""
    scene = ball_scene()
    scene["objects"][0]["keyframes"] = [{"frame": 1, "transform": [{"translate": [-1, 0, 0]}]},
                                        {"frame": 5, "transform": [{"translate": [1, 0, 0]}]}]
    return scene


def endless_scene():
    """Eight tiles in a row. The first is empty and soon done. The rest look between two mirrors for ages."""
    mirrors = [{"type": "polygon", "corners": [[-2.9, -9, z], [9, -9, z], [9, 9, z], [-2.9, 9, z]],
                "material": "mirror"} for z in (0, 9)]
    return ball_scene(camera={"type": "orthographic", "eye": [0, 0, 5], "look": [0, 0, -1], "height": 1 / 32},
                      render={"width": 256, "height": 1, "samples": 1 << 16, "max_depth": 1000},
                      materials=[{"name": "mirror", "km": 1}], objects=mirrors)


def growing_delays():
    """However slow the machine is, one of these lets a render get under way."""
    return (0.25 * 2 ** power for power in range(10))
