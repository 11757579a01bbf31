"""Blender's exports of one scene look alike. tools/make_twins.py wrote them."""
import math
from pathlib import Path

from harness import GlintTest

TWINS = Path(__file__).parent / "twins"
SCENES = sorted(file.stem for file in TWINS.glob("*.glb"))
# Which twins hold the colours. Blender's Collada has no roughness, and its PLY only painted colours.
COLOURED = {"obj": SCENES, "fbx": SCENES, "dae": set(SCENES) - {"metals"}, "ply": ["painted"], "stl": []}


class TwinsTest(GlintTest):
    def render(self, kind, names, *words):
        self.glint(*(TWINS / f"{name}.{kind}" for name in names), "--size", "48x36", "--spp", "1", "--strict",
                   "-q", "--format", "pfm", "-o", f"{kind}/", *words)

    def kinds(self):
        return [kind for kind in COLOURED if kind in self.glint("--version").stdout.split()]

    def values(self, name):
        return [value for row in self.pixels(name) for pixel in row for value in pixel]

    def assert_alike(self, kind, picture, tolerance):
        """The summed difference is a small share of the glTF's picture, which is on black."""
        own, expected = self.values(f"{kind}/{picture}"), self.values(f"glb/{picture}")
        difference = sum(abs(a - b) for a, b in zip(own, expected))
        self.assertLess(difference, tolerance * sum(expected), f"{kind}/{picture}")

    def test_shapes_and_colours(self):
        self.assertEqual(len(SCENES), 10)
        for kind in ["glb", *self.kinds()]:
            self.render(kind, SCENES, "--background", "#000000", "--pass", "depth")
        for kind in self.kinds():
            for name in SCENES:
                with self.subTest(f"{name}.{kind}"):
                    self.assert_same_depths(kind, name)
                    if name in COLOURED[kind]:
                        self.assert_alike(kind, f"{name}.pfm", 0.08)

    def assert_same_depths(self, kind, name):
        """So the silhouette is the same, and the size."""
        pairs = zip(self.values(f"{kind}/{name}.depth.pfm"), self.values(f"glb/{name}.depth.pfm"))
        hits = [(own, expected) for own, expected in pairs if 0 < own < 1e9 or 0 < expected < 1e9]
        self.assertGreater(len(hits), 200)
        agreeing = sum(math.isclose(own, expected, rel_tol=0.02) for own, expected in hits)
        self.assertGreater(agreeing, 0.98 * len(hits))

    def test_animations(self):
        # Blender's Collada has no animation of shape keys.
        moving = dict.fromkeys(["glb", "fbx"], ["limb", "morph", "spinner"]) | {"dae": ["limb", "spinner"]}
        kinds = [kind for kind in self.kinds() if kind in moving]
        for kind in ["glb", *kinds]:
            self.render(kind, moving[kind], "--background", "#000000", "--frames", "8-9")
        for kind in kinds:
            for name in moving[kind]:
                self.assertNotEqual(*(self.read(f"{kind}/{name}.000{frame}.pfm") for frame in (8, 9)))
                self.assert_alike(kind, f"{name}.0009.pfm", 0.02)
