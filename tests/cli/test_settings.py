"""The flags that the table of settings makes, and the library's example beside the command line."""
import json

from harness import BUILD, PROJECT, GlintTest, ball_scene

TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"


class SettingsTest(GlintTest):
    def setUp(self):
        super().setUp()
        self.write("a.obj", TRIANGLE)
        self.write("ball.json", ball_scene())

    def test_an_option_given_twice_must_agree_with_itself(self):
        for option, first, second in [("--variant", "a", "b"), ("--spp", 1, 2), ("--size", "9x9", "8x8"),
                                      ("--color", "red", "blue"), ("-o", "a.png", "b.png"),
                                      ("--threads", 1, 2)]:
            self.assert_refused(["a.obj", option, first, option, second], "given twice", f'"{second}"')
        self.assertEqual(self.files(), ["a.obj", "ball.json"])
        self.glint("ball.json", "--spp", 2, "--spp", 2, "--edges", "--edges", "--strict")

    def test_what_cannot_be_obeyed_is_refused(self):
        self.assert_refused(["a.obj", "--set", "/objects/99=null"], "nothing to remove")
        self.assert_refused(["a.obj", "--variant", "red"], "a.obj: --variant: ", "no model here has any")
        self.assert_refused(["a.obj", "--view", "top", "--views", "left"], "not both")
        self.assert_refused(["a.obj", "--views", "top,left", "--set", "/camera/eye=[0,0,9]"], "both place")
        self.assertEqual(self.files(), ["a.obj", "ball.json"])

    def test_what_has_no_effect_is_told(self):
        for words in (["--exposure", 1, "-o", "a.exr"], ["--bits", 16, "-o", "a.jpg"], ["--color", "red"],
                      ["--seed", 1, "--set", "/render/seed=2"], ["--filter", "tent"],
                      ["--set", "/camera/fov=20", "--set", "/camera/fov=30"]):
            told = self.glint("ball.json", "-q", *words).stderr
            self.assertRegex(told, rf"\Awarning: .*{words[0]}.*no effect")
        self.assertEqual(self.glint("ball.json", "-q", "--bits", 16, "--exposure", 1).stderr, "")

    def test_a_test_block_may_be_set_on_a_model(self):
        self.glint("test", "a.obj", "--size", "16x16", "--update")
        darker = ["test", "a.obj", "--size", "16x16", "--exposure", -1]
        self.glint(*darker, status=1)
        self.glint(*darker, "--set", "/test/max_diff=255")

    def test_the_help_gives_the_defaults_of_the_schema(self):
        schema = json.loads((PROJECT / "docs/scene.schema.json").read_text())
        text = " ".join(self.glint("help", "render").stdout.split())
        for key in (schema["properties"]["fps"], schema["definitions"]["render"]["properties"]["bits"]):
            self.assertIn(f"{key['description']} (default {key['default']})", text)

    def test_the_library_has_the_pixels_of_the_command_line(self):
        self.run_program(BUILD / "tests/cli/example_orbit")
        self.write("orbit.json", {
            "version": 1, "camera": {"eye": [0, 2, 6], "look_at": [0, 0, 0]},
            "lights": [{"type": "directional", "direction": [1, -2, -1]}],
            "objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1,
                         "material": {"kd": [0.8, 0.1, 0.1], "ks": 0.5}},
                        {"type": "plane", "point": [0, -1, 0], "normal": [0, 1, 0]}]})
        self.glint("orbit.json", "--size", "160x120", "--background", "#80a0c0", "--pass", "depth")
        self.glint("compare", "orbit.png", "orbit0.png")
        self.glint("compare", "orbit.depth.png", "orbit0.depth.png")
        self.glint("compare", "orbit.png", "orbit1.png", status=1)
