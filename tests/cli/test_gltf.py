"""A glTF model's own animation, through the command line."""
from gltf_models import waving_flag
from harness import GlintTest


class GltfTest(GlintTest):
    def setUp(self):
        super().setUp()
        self.write("flag.gltf", waving_flag())

    def render(self, *words):
        return self.glint("flag.gltf", "--size", "48x32", "--spp", 2, "--format", "pfm", *words)

    def test_check_lists_animations_and_variants(self):
        text = self.glint("check", "flag.gltf", "--fps", 10).stdout
        self.assertRegex(text, r"animations +2\n +0 +wave: 0.5 s, frames 1 to 6\n +1 +hoist: 1 s")
        self.assertRegex(text, r"variants +1\n +0 +red")
        self.assert_refused(["flag.gltf", "--animation", "fly"], '"wave" (0), "hoist" (1)')
        self.assert_refused(["flag.gltf", "--variant", "blue"], '"red" (0)')

    def test_a_frame_is_the_same_alone_in_a_shard_and_in_the_whole(self):
        self.render("--frames", "all", "-o", "whole")
        names = self.files("whole")
        self.assertEqual(len({self.read(f"whole/{name}") for name in names}), 13)
        for shard in ("2/2", "1/2"):
            self.render("--frames", "all", "--shard", shard, "--resume", "-o", "parts")
        self.render("--frames", 9, "--animation", "wave", "-o", "one")
        self.assertEqual(self.files("parts"), names)
        for name in names:
            self.assertEqual(self.read(f"parts/{name}"), self.read(f"whole/{name}"), name)
        self.assertEqual(self.read("one/flag.0009.pfm"), self.read("whole/flag.0009.pfm"))

    def test_a_still_and_a_turntable_keep_the_pose_of_the_file(self):
        self.render("--turntable", 2, "-o", "plain")
        self.render("--turntable", 2, "--frames", "all", "--set", "/animation=false", "-o", "held")
        self.assertEqual(self.read("plain/flag.0002.pfm"), self.read("held/flag.0002.pfm"))
        self.render("-o", "still.pfm")
        self.render("--animation", 0, "-o", "start.pfm")
        self.render("--frames", 1, "-o", "first.pfm")
        self.assertEqual(self.read("start.pfm"), self.read("first.0001.pfm"))
        self.assertNotEqual(self.read("start.pfm"), self.read("still.pfm"))
