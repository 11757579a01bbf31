"""Standard input and output, and what becomes of the files that glint replaces."""
import json
import os
import stat
import subprocess

from harness import GLINT, PROJECT, TIMEOUT, GlintTest, ball_scene, moving_ball_scene, strict_json

TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"


class PipeTest(GlintTest):
    def setUp(self):
        super().setUp()
        self.write("a.json", ball_scene())

    def piped(self, data, *words):
        return subprocess.run([GLINT, *words], cwd=self.folder, input=data, capture_output=True, check=True,
                              timeout=TIMEOUT).stdout

    def test_a_scene_goes_in_and_just_the_image_comes_out(self):
        for extension, options in {"png": [], "exr": ["--format", "exr"]}.items():
            self.glint("a.json", *options)
            self.assertEqual(self.piped(self.read("a.json"), "-", "-o", "-", *options),
                             self.read(f"a.{extension}"))
        self.assertEqual(self.files(), ["a.exr", "a.json", "a.png"])

    def test_models_go_in_by_their_format(self):
        for name in ("model.glb", "binary.stl", "binary.ply", "scene.nff"):
            file = PROJECT / "tests/fuzz/seeds" / name
            self.glint(file, "--size", "8x8", "-o", "file.png")
            self.piped(file.read_bytes(), "-", "--input-format", file.suffix[1:], "--size", "8x8")
            self.assertEqual(self.read("stdin.png"), self.read("file.png"), name)

    def test_check_and_probe_read_it_too_and_find_files_in_the_current_folder(self):
        self.write("tri.obj", TRIANGLE)
        scene = json.dumps(ball_scene(objects=[{"type": "mesh", "file": "tri.obj"}]))
        self.assertIn("1 triangle", self.glint("check", "-", input=scene).stdout)
        self.assertIn("pixel 1 2", self.glint("probe", "-", 1, 2, input=scene).stdout)

    def test_bad_input_is_explained(self):
        for text, phrase in {"": "empty", TRIANGLE: "--input-format", "{\n]": "<stdin>.json:2:1"}.items():
            self.assertIn(phrase, self.glint("-", input=text, status=2).stderr)
        self.assert_refused(["-", "--input-format", "doc"], "--input-format: ")
        self.assert_refused([".", "--input-format", "obj"], "not for a folder")

    def test_frames_follow_each_other(self):
        self.write("b.json", moving_ball_scene())
        self.glint("b.json", "--frames", "2-3")
        self.assertEqual(self.piped(b"", "b.json", "--frames", "2-3", "-o", "-"),
                         self.read("b.0002.png") + self.read("b.0003.png"))

    def test_what_cannot_share_the_stream_is_refused(self):
        self.write("b.json", ball_scene())
        for more in (["b.json"], ["--pass", "depth"], ["--stats", "-"], ["--resume"]):
            self.assert_refused(["a.json", "-o", "-", *more], "standard output")

    def test_a_terminal_gets_no_image_and_gives_no_scene(self):
        for words in (["a.json", "-o", "-"], ["-"]):
            terminal = self.on_terminal(GLINT, *words)
            self.assertEqual(terminal.finish(), 2)
            self.assertIn(b"terminal", terminal.screen)

    def test_statistics_are_printed_alone(self):
        done = self.glint("a.json", "--stats", "-", "--spp", 3)
        self.assertEqual(strict_json(done.stdout)["samples"], 3)
        self.assertIn("a.png: 65x49", done.stderr)

    def test_statistics_join_a_log_that_output_is_redirected_to(self):
        for name in ("/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"):
            self.run_program("sh", "-c", '{ echo before; "$@"; echo after; } > log', "sh", GLINT, "a.json",
                             "--stats", name)
            self.assertRegex(self.read("log"), rb'(?s)\Abefore\na\.png: .*"threads".*}\nafter\n\Z')

    def test_check_prints_json(self):
        self.write("b.json", "{")
        self.write("c.json", {"objects": [], "colour": 1})
        result = strict_json(self.glint("check", ".", "--json", status=2).stdout)
        good, bad, doubtful = result["scenes"]
        self.assertEqual([result["pass"], good["pass"], bad["pass"]], [False, True, False])
        self.assertEqual((good["primitives"]["spheres"], good["bounds"]["max"]), (1, [1, 1, 1]))
        self.assertIn("b.json:1:2", bad["error"])
        self.assertIn("colour", doubtful["warnings"][0])

    def test_control_characters_never_reach_the_terminal(self):
        nasty = "\x1b]0;x\x07\r\x9b2J\x7f"
        scene = ball_scene(materials=[{"name": nasty + "\n", "kd": 1}])
        scene["objects"][0].update(material=nasty + "\n", name=nasty)
        name = self.write(f"s/{nasty}.json", scene)
        self.write("s/bad.json", ball_scene(**{nasty: 1}))
        for words in (["s"], ["check", "s"], ["check", "s", "--json"], ["probe", name, 32, 24], ["test", "s"],
                      ["s/bad.json", "--" + nasty], [name, "-o", nasty + ".tiff"]):
            terminal = self.on_terminal(GLINT, *words)
            terminal.finish()
            text = terminal.screen.decode().replace("\r\x1b[K", "").replace("\r\n", "")
            self.assertNotRegex(text, "[\0-\x1f\x7f-\x9f]", words)
            self.assertIn("2J", text)
        self.assertEqual(strict_json(self.glint("check", name, "--json").stdout)["scenes"][0]["file"], name)


class ReplacingTest(GlintTest):
    def setUp(self):
        super().setUp()
        self.write("a.json", ball_scene())

    def test_a_replaced_image_keeps_its_mode(self):
        for mode in (0o600, 0o666):
            self.write("a.png", "earlier")
            os.chmod(self.folder / "a.png", mode)
            self.glint("a.json", "-o", "a.png")
            self.assertEqual(stat.S_IMODE(os.stat(self.folder / "a.png").st_mode), mode)
        self.assertEqual(self.files(), ["a.json", "a.png"])

    def test_a_link_that_leads_nowhere_yet_stays_a_link(self):
        (self.folder / "out").mkdir()
        os.symlink("../second.png", self.folder / "out/first.png")
        os.symlink("real.png", self.folder / "second.png")
        self.glint("a.json", "-o", "out/first.png")
        self.assertTrue(os.path.islink(self.folder / "out/first.png"))
        self.assertEqual(self.read("real.png")[:4], b"\x89PNG")
        os.symlink("loop.png", self.folder / "loop.png")
        self.assert_refused(["a.json", "-o", "loop.png"], "loop.png: cannot write")

    def test_models_of_one_stem_get_an_image_each(self):
        for name in ("in/part.obj", "in/other.obj"):
            self.write(name, TRIANGLE)
        self.write("in/part.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n")
        self.glint("in", "-o", "out", "--size", "8x8")
        self.assertEqual(self.files("out"), ["other.png", "part.obj.png", "part.off.png"])
