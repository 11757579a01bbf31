"""Files that release 0.1 read and wrote."""
import shutil
import struct

from harness import RELEASE, GlintTest, strict_json


def leaves(value, path=""):
    """Each number, text or list of a JSON value, by its path."""
    if not isinstance(value, dict):
        return {path: value}
    return {name: leaf for key in value for name, leaf in leaves(value[key], f"{path}/{key}").items()}


class ReleaseTest(GlintTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(RELEASE, self.folder, dirs_exist_ok=True)

    def test_its_scenes_pass_against_its_references(self):
        tests = strict_json(self.glint("test", "scenes", "--strict", "--json").stdout)["tests"]
        exact = {test["scene"] for test in tests if test["differing_pixels"] == 0}
        self.assertEqual(len(tests), 4)
        self.assertLessEqual({"scenes/course.json", "scenes/shapes.nff", "scenes/still-life.json"}, exact)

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

    def test_a_whitted_checkpoint_ends_in_the_pixels_of_an_unbroken_run(self):
        words = ("scenes/still-life.json --size 96x8 --spp 256 --filter tent --view 20,30 --gamma 2 "
                 "--pass id").split()
        # That release saved the same bytes for any image format.
        saved = self.read("checkpoints/still-life.pfm.checkpoint")
        self.write("checkpoints/still-life.png.checkpoint", saved)
        for image in ("still-life.pfm", "still-life.png"):
            done = self.glint(*words, "-o", f"checkpoints/{image}", "--resume")
            self.assertIn("resumed at 33%", done.stdout)
            self.glint(*words, "-o", image)
            self.assertEqual(self.read(f"checkpoints/{image}"), self.read(image))
            self.assertFalse(self.exists(f"checkpoints/{image}.checkpoint"))

    def test_a_path_traced_checkpoint_keeps_its_tiles_and_says_so(self):
        words = ("scenes/room.json --size 96x8 --spp 256 --max-depth 4 --seed 7 --transparent --exposure 1 "
                 "--set /camera/fov=8 -o checkpoints/room.pfm --resume --strict").split()
        self.assert_refused([*words, "--seed", 8], "options have changed")
        # It ends with the first tile's RGBA floats.
        saved = list(struct.iter_unpack("<4f", self.read("checkpoints/room.pfm.checkpoint")[-32 * 8 * 16:]))
        done = self.glint(*words)
        self.assertIn("keeping the finished tiles of an earlier glint", done.stderr)
        first_tile = [pixel for row in self.pixels("checkpoints/room.pfm") for pixel in row[:32]]
        covered = [(pixel, kept[:3]) for pixel, kept in zip(first_tile, saved) if kept[3] == 1]
        self.assertGreater(len(covered), 20)
        self.assertEqual(*zip(*covered))
