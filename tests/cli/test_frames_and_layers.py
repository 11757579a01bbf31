"""`glint compare` on files that hold more than one picture."""
import random

from harness import GlintTest, moving_ball_scene, strict_json
from pictures import GREY_ALPHA, apng, exr, gif, png

COLOR = {"R": 0.5, "G": 0.25, "B": 1.0}


def whole_frames(*rows):
    return [(0, row, 0, 0) for row in rows]


class PlaneTest(GlintTest):
    def failures(self, image, reference, *options, status=1):
        words = [self.write("image", image), self.write("reference", reference), *options]
        done = self.glint("compare", *words, "--json", status=status)
        return "; ".join(strict_json(done.stdout)["failures"])

    def assert_same(self, image, reference, *options):
        self.failures(image, reference, *options, status=0)


class FrameTest(PlaneTest):
    def test_each_frame_that_differs_is_named(self):
        def loop(*levels):
            return gif(1, [(0, [level], 1) for level in levels])

        self.assertRegex(self.failures(loop(1, 2, 3, 4, 5, 6), loop(1, 9, 9, 9, 5, 9)),
                         r"\Aframe 2: 1 pixel differs.*; these differ: frame 2 to frame 4, frame 6\Z")
        self.assert_same(loop(1, 2, 3), loop(1, 2, 5), "--max-diff", 2)
        self.assertEqual(self.failures(loop(1), loop(1, 2, 3)), "only the reference has frame 2 to frame 3")
        self.assertEqual(self.failures(loop(1, 2), png(1, 1, 8, GREY_ALPHA, [[1, 255]])),
                         "only the image has frame 2")
        self.assert_same(loop(1, 2), loop(1, 3), "--picture-only")

    def test_timing_and_repeats_count(self):
        frames = whole_frames([1, 255], [2, 255], [3, 255])
        self.assertEqual(self.failures(apng(1, frames, 100), apng(1, frames, 101)),
                         "the timing differs: frame 1 lasts 100 ms, and 101 ms in the reference")
        self.assertIn("plays 2 times", self.failures(apng(1, frames, plays=2), apng(1, frames)))
        self.assertIn("the still image", self.failures(apng(1, frames, still=[7, 255]), apng(1, frames)))
        # A GIF rounds each time to 10 ms, but must not drift.
        steady = gif(1, [(0, [level], 1) for level in (1, 2, 3)], 10)
        self.assert_same(apng(1, frames, 101), steady)
        self.assertIn("frame 3 lasts", self.failures(apng(1, frames, 102), steady))

    def test_random_patches_equal_the_frames_that_they_show(self):
        rng = random.Random(1)
        for _ in range(12):
            shown, frames, patches = [None] * 6, [], []
            for _ in range(5):
                x, disposal = rng.randrange(6), rng.randrange(3)
                levels = [rng.choice([127, rng.randrange(127)]) for _ in range(rng.randint(1, 6 - x))]
                patches.append((x, levels, disposal))
                before = list(shown)
                for i, level in enumerate(levels):
                    shown[x + i] = shown[x + i] if level == 127 else level
                frames.append([part for level in shown for part in (level or 0, 255 * (level is not None))])
                if disposal == 1:
                    shown[x:x + len(levels)] = [None] * len(levels)
                shown = before if disposal == 2 else shown
            plain = apng(6, whole_frames(*frames))
            self.assert_same(gif(6, [(x, levels, disposal + 1) for x, levels, disposal in patches]), plain)
            self.assert_same(apng(6, [(x, [part for level in levels for part in (level, 255 * (level < 127))],
                                       disposal, 1) for x, levels, disposal in patches], still=frames[0]),
                             apng(6, whole_frames(*frames), still=frames[0]))

    def test_a_half_clear_patch_is_blended(self):
        self.assert_same(apng(1, [(0, [100, 255], 0, 0), (0, [200, 51], 0, 1)]),
                         apng(1, whole_frames([100, 255], [120, 255])))

    def test_its_own_loops_are_compared_in_every_format(self):
        scene = moving_ball_scene()
        self.write("a.json", scene)
        scene["objects"][0]["keyframes"][1]["transform"] = [{"translate": [0, 1, 0]}]
        self.write("b.json", scene)
        for kind in ("apng", "gif", "webp"):
            self.glint("a.json", "b.json", "--frames", "all", "--format", kind)
            self.glint("a.json", "--frames", "all", "--fps", 12, "-o", f"slow.{kind}")
            self.glint("compare", f"a.{kind}", "a.apng", "--max-diff", 4 * (kind == "gif"))
            done = self.glint("compare", f"a.{kind}", f"b.{kind}", status=1)
            self.assertIn("frame 2 to frame 5", done.stdout)
            self.assertIn("timing", self.glint("compare", f"a.{kind}", f"slow.{kind}", status=1).stdout)
            self.write("cut", self.read(f"a.{kind}")[:-900])
            self.assert_refused(["compare", "cut", "cut"], "cut: bad")

    def test_a_report_shows_the_frame_that_fails(self):
        self.failures(apng(1, whole_frames([1, 255], [2, 255])), apng(1, whole_frames([1, 255], [200, 255])),
                      "--diff", "heat.ppm", "--report", "report")
        self.assertNotEqual(self.pixels("heat.ppm"), [[(0, 0, 0)]])
        self.assertIn(b"frame 2: ", self.read("report/index.html"))

    def test_images_that_follow_each_other_in_a_ppm_count(self):
        self.assertIn("image 2: ", self.failures(b"P5 1 1 255 aP5 1 1 255 b", b"P2 1 1 255 97\nP5 1 1 255 c"))

    def test_a_folder_misses_no_image(self):
        for name in ("a.apng", "b.AVIF", "c.pnm", "linked/d.png"):
            self.write(f"out/{name}".replace("out/linked", "elsewhere"), apng(1, whole_frames([1, 255])))
        self.write("gold/notes.txt", "")
        (self.folder / "out/linked").symlink_to("../elsewhere")
        (self.folder / "elsewhere/back").symlink_to("../out")
        tests = strict_json(self.glint("compare", "out", "gold", "--json", status=1).stdout)["tests"]
        self.assertEqual([test["image"] for test in tests],
                         ["out/a.apng", "out/b.AVIF", "out/c.pnm", "out/linked/d.png"])


class LayerTest(PlaneTest):
    def test_each_channel_that_differs_is_named(self):
        layers = {**COLOR, "Z": 2.0, "diffuse.R": 0.1, "diffuse.G": 0.2, "diffuse.B": 0.3, "id": 1 << 30}
        self.assert_same(exr(layers), exr(layers))
        for name, value in {"Z": 2.5, "diffuse.G": 0.0, "id": (1 << 30) + 1}.items():
            self.assertRegex(self.failures(exr(layers), exr({**layers, name: value})), rf"\Achannel {name}: ")
        self.assertIn("these differ: the picture, channel Z",
                      self.failures(exr(layers), exr({**layers, "R": 0.0, "Z": float("nan")})))

    def test_a_channel_on_one_side_fails_unless_only_the_picture_counts(self):
        self.assertEqual(self.failures(exr(COLOR), exr({**COLOR, "Z": 0.0})),
                         "only the reference has channel Z")
        self.assert_same(exr(COLOR), exr({**COLOR, "Z": 0.0}), "--picture-only")

    def test_parts_are_layers(self):
        def parts(depth):
            return exr(("rgb", COLOR), ("depth", {"Z": depth}))

        self.assertIn("channel depth.Z: ", self.failures(parts(1.0), parts(2.0)))
        self.assert_same(parts(1.0), exr({**COLOR, "depth.Z": 1.0}))
