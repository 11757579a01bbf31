"""Files that earlier releases read and wrote."""
import re
import shutil
import struct
import zlib

from harness import RELEASE, GlintTest, strict_json


def leaves(value, path=""):
    """Each number, text or list of a JSON value, by its path."""
    if not isinstance(value, dict):
        return {path: value}
    return {name: leaf for key in value for name, leaf in leaves(value[key], f"{path}/{key}").items()}


class StoredTest(GlintTest):
    def resume(self, image, words):
        """Checks that it ends in the pixels of an unbroken run."""
        done = self.glint(*words.split(), "-o", f"checkpoints/{image}", "--resume", "--strict")
        self.glint(*words.split(), "-o", image)
        self.assertEqual(self.read(f"checkpoints/{image}"), self.read(image))
        return done

    def assert_used(self, image, words, phrase="keeping the finished tiles"):
        done = self.resume(image, words)
        self.assertIn(phrase, done.stdout + done.stderr)
        self.assertFalse(self.exists(f"checkpoints/{image}.checkpoint"))

    def assert_left(self, image, words, cause):
        saved = self.read(f"checkpoints/{image}.checkpoint")
        done = self.resume(image, words)
        self.assertRegex(done.stderr, f"{cause}; starting afresh")
        self.assertNotIn("resumed", done.stdout)
        self.glint(*words.split(), "-o", f"checkpoints/{image}")
        self.assertEqual(self.read(f"checkpoints/{image}.checkpoint"), saved)


class FirstReleaseTest(StoredTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(RELEASE, self.folder, dirs_exist_ok=True)

    def test_its_whitted_references_pass_exactly(self):
        names = ("course.json", "shapes.nff", "still-life.json")
        done = self.glint("test", *(f"scenes/{name}" for name in names), "--strict")
        self.assertIn("3 passed", done.stdout)

    def test_statistics_keep_their_keys_and_counts(self):
        self.glint("scenes/still-life.json", "--stats", "now.json", "--threads", 1, "--simd", "scalar")
        then, now = (leaves(strict_json(self.read(name))) for name in ("output/stats.json", "now.json"))
        for key, value in then.items():
            self.assertIs(type(now[key]), type(value), key)
            if not key.startswith(("/seconds", "/peak_memory", "/version")):
                self.assertEqual(now[key], value, key)

    def test_a_comparison_keeps_its_keys_and_figures(self):
        done = self.glint("compare", "output/grey-sky.png", "scenes/references/still-life.png", "--json",
                          status=1)
        now = strict_json(done.stdout)
        for key, value in strict_json(self.read("output/compare.json")).items():
            self.assertIs(type(now[key]), type(value), key)
            self.assertAlmostEqual(now[key], value, places=5, msg=key)

    def test_a_whitted_checkpoint_is_used(self):
        words = "scenes/still-life.json --size 96x8 --spp 256 --filter tent --view 20,30 --gamma 2 --pass id"
        # That release saved the same bytes for any image format.
        saved = self.read("checkpoints/still-life.pfm.checkpoint")
        self.write("checkpoints/still-life.png.checkpoint", saved)
        for image in ("still-life.pfm", "still-life.png"):
            self.assert_used(image, words, "resumed at 33%")

    def test_a_path_traced_checkpoint_is_left_for_that_release(self):
        words = ("scenes/room.json --size 96x8 --spp 256 --max-depth 4 --transparent --exposure 1 "
                 "--set /camera/fov=8 --seed ")
        self.assert_refused([*words.split(), 8, "-o", "checkpoints/room.pfm", "--resume"],
                            "options have changed")
        self.assert_left("room.pfm", words + "7", "glint 0.1.0 had another sampling")


class SecondReleaseTest(StoredTest):
    WORKSHOP = "scenes/workshop.json --size 96x8 --spp 256 --filter tent --view 20,30 --gamma 2 --pass id"
    TIMED = "scenes/workshop.json --size 64x4 --spp 512 --time-limit 1000"

    def setUp(self):
        super().setUp()
        shutil.copytree(RELEASE.with_name("release-0.2"), self.folder, dirs_exist_ok=True)

    def has_its_sampling(self):
        self.glint("scenes/room.json", "--spp", 1, "-o", "now.png")
        return re.search(rb"\0\0\0\x10tEXtglint:sampling\x004", self.read("now.png"))

    def test_its_references_pass_exactly_unless_the_sampling_has_changed(self):
        self.glint("test", "scenes/workshop.json", "--strict")
        if self.has_its_sampling():
            self.glint("test", "scenes/room.json", "--strict")

    def test_whitted_checkpoints_are_used(self):
        self.assert_used("workshop.png", self.WORKSHOP, "resumed at 16%")
        self.assert_used("timed.pfm", self.TIMED)

    def test_a_path_traced_checkpoint_is_used_only_with_its_sampling(self):
        words = "scenes/room.json --size 96x8 --spp 256 --max-depth 4 --seed 7 --denoise"
        if self.has_its_sampling():
            self.assert_used("room.pfm", words, "resumed at 33%")
        else:
            self.assert_left("room.pfm", words, "glint 0.2.0 had another sampling")

    def test_tiles_that_it_rendered_differently_are_not_used(self):
        saved = bytearray(self.read("checkpoints/workshop.png.checkpoint"))
        saved[-100] ^= 1
        struct.pack_into("<I", saved, 19, zlib.crc32(saved[23:]))
        self.write("checkpoints/workshop.png.checkpoint", bytes(saved))
        self.assert_left("workshop.png", self.WORKSHOP, "rendered these tiles differently")

    def test_a_preview_of_any_format_gives_way_to_the_checkpoint(self):
        self.glint("scenes/workshop.json", "--spp", 1, "--pass", "id", "-o", "checkpoints/workshop.png")
        self.assert_used("workshop.png", self.WORKSHOP + " --skip-existing")
        self.glint("scenes/workshop.json", "--spp", 1, "-o", "checkpoints/timed.pfm")
        self.assert_used("timed.pfm", self.TIMED + " --skip-existing")

    def test_the_format_between_the_releases_is_refused(self):
        saved = self.read("checkpoints/workshop.png.checkpoint")
        self.write("a.png.checkpoint", saved.replace(b"checkpoint 3", b"checkpoint 2"))
        self.assert_refused([*self.WORKSHOP.split(), "-o", "a.png", "--resume"], "no checkpoint of this")
