"""Files that a run must leave as they are."""
import os
import random
import shutil
import subprocess

from harness import GLINT, TIMEOUT, GlintTest, ball_scene, endless_scene, moving_ball_scene
from pictures import RGB, png

PHOTO = png(1, 1, 8, RGB, [[10, 200, 30]])
TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\n{}f 1/1 2/1 3/1\n"
TINY = ["--size", "8x8", "--spp", 1]


class KeepingTest(GlintTest):
    def snapshot(self):
        return {name: self.read(name) for name in self.files() if (self.folder / name).is_file()}

    def assert_changes_nothing(self, words, *phrases):
        before = self.snapshot()
        self.assert_refused(words, *phrases)
        self.assertEqual(self.snapshot(), before)

    def write_cows(self):
        """cow.png is the texture of cow.obj, and not of cow.off."""
        self.write("cow.png", PHOTO)
        self.write("cow.mtl", "newmtl hide\nmap_Kd cow.png\n")
        self.write("cow.obj", TRIANGLE.format("mtllib cow.mtl\nusemtl hide\n"))
        self.write("cow.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n")


class PictureTest(KeepingTest):
    def test_another_program_s_picture_goes_only_if_o_insists(self):
        self.write_cows()
        self.assert_changes_nothing(["cow.off", *TINY], "cow.png", "-o cow.png")
        self.glint("cow.off", *TINY, "-o", "cow.png")
        self.glint("cow.off", "--size", "4x4")
        self.assertNotEqual(self.read("cow.png"), PHOTO)

    def test_that_holds_for_every_name_that_glint_makes_up(self):
        self.write_cows()
        (self.folder / "cow.png").unlink()
        for name, options in {"cow.depth.png": "--pass depth", "cow.top.png": "--views front,top",
                              "cow.0002.png": "--turntable 2", "cow.gif": "--turntable 2 --format gif",
                              "cow.sheet.png": "--sheet"}.items():
            self.write(name, PHOTO)
            self.assert_changes_nothing(["cow.off", *TINY, *options.split()], name, "-o ")

    def test_a_link_is_judged_by_what_it_leads_to(self):
        self.write_cows()
        for name, target in {"cow.jpg": "cow.mtl", "cow.tga": "not-there"}.items():
            (self.folder / name).symlink_to(target)
            self.assert_changes_nothing(["cow.off", *TINY, "--format", name[-3:]], name)

    def test_every_format_that_can_says_who_wrote_it(self):
        self.write("a.json", moving_ball_scene())
        stills = [[kind] for kind in ("png", "jpg", "webp", "gif", "apng", "ppm", "tga", "hdr", "exr")]
        for options in stills + [[kind, "--frames", "all"] for kind in ("webp", "gif", "apng")]:
            for more in ([], ["--transparent"]):
                self.glint("a.json", "--format", *options, *more)
                self.assertRegex(self.read(f"a.{options[0]}"), rb"glint \d+\.\d+\.\d+")
                self.glint("compare", *[f"a.{options[0]}"] * 2)
        for kind in ("bmp", "pfm"):
            self.glint("a.json", "--format", kind)
            self.assert_changes_nothing(["a.json", "--format", kind], f"-o a.{kind}")

    def test_no_output_is_a_file_that_the_run_reads(self):
        self.write_cows()
        (self.folder / "soft.png").symlink_to("cow.png")
        os.link(self.folder / "cow.png", self.folder / "hard.png")
        (self.folder / "here").symlink_to(".")
        for name in ("cow.png", "soft.png", "hard.png", "here/cow.png"):
            self.assert_changes_nothing(["cow.obj", *TINY, "-o", name], name, "cow.obj reads")
        # Whichever comes first, and although glint wrote it.
        self.write("poster.json", ball_scene(background={"type": "equirectangular", "file": "ball.png"}))
        self.glint(self.write("ball.json", ball_scene()))
        for scenes in (["ball.json", "poster.json"], ["poster.json", "ball.json"]):
            self.assert_changes_nothing([*scenes, *TINY, "--threads", 1], "ball.png", "poster.json reads")

    def test_two_outputs_are_never_one_file(self):
        self.write("a.json", ball_scene())
        (self.folder / "a.depth.png").symlink_to("a.png")
        self.assert_changes_nothing(["a.json", "-o", "a.png", "--pass", "depth"], "also the output a.png")
        self.assert_changes_nothing(["a.json", "--stats", "./a.png"], "also the output a.png")

    def test_a_reference_that_a_scene_reads_is_not_updated(self):
        self.write("s/references/a.png", PHOTO)
        self.write("s/a.json", ball_scene())
        self.write("s/b.json", ball_scene(background={"type": "equirectangular", "file": "references/a.png"}))
        self.assert_refused(["test", "s", "--update", "--threads", 1], "s/b.json reads")
        self.assertEqual(self.read("s/references/a.png"), PHOTO)

    def test_an_update_follows_no_link_to_something_else(self):
        self.write("s/a.json", ball_scene())
        self.write("s/references/notes.txt", "mine")
        (self.folder / "s/references/a.png").symlink_to("notes.txt")
        self.assert_changes_nothing(["test", "s", "--update"], "a.png")

    def test_a_file_that_is_only_named_like_a_checkpoint_stays(self):
        self.write("a.png.checkpoint", "mine")
        self.glint(self.write("a.json", ball_scene()))
        self.assertEqual(self.read("a.png.checkpoint"), b"mine")


class ReportTest(KeepingTest):
    def setUp(self):
        super().setUp()
        self.write("a.json", ball_scene())
        self.write("b.json", ball_scene(include=["paint.json"]))
        self.write("paint.json", {"materials": [{"name": "white", "kd": 1}]})

    def test_statistics_and_reports_replace_only_their_own_kind(self):
        self.write("site/index.html", "<title>glint: my gallery</title>")
        self.glint("a.json", "--stats", "stats.json")
        self.glint("test", "a.json", "--junit", "results.xml", status=1)
        for name in ("a.json", "paint.json", "a.png", "results.xml"):
            self.assert_changes_nothing(["--stats", name, "b.json"], name, "will not overwrite")
        for name in ("a.json", "paint.json", "a.png", "stats.json"):
            self.assert_changes_nothing(["test", "--junit", name, "b.json"], name, "will not overwrite")
            self.assert_changes_nothing(["compare", "--junit", name, "a.png", "a.png"], "will not overwrite")
        self.assert_changes_nothing(["test", "b.json", "--report", "site"], "index.html")
        self.glint("b.json", "--stats", "stats.json")
        self.glint("b.json", "--stats", self.write("empty", ""))
        self.glint("compare", "a.png", "a.png", "--junit", "results.xml")

    def test_a_report_removes_only_the_images_that_it_wrote_and_does_not_read(self):
        theirs = [self.write(f"r/failed/{name}", PHOTO) for name in ("a.result.png", "my.diff.png")]
        self.glint("test", "a.json", "--report", "r", status=1)
        self.assertEqual(self.files("r/failed"), ["a+.result.png", "a.result.png", "my.diff.png"])
        self.glint("compare", "r/failed/a+.result.png", "r/failed/a+.result.png", "--report", "r")
        self.assertTrue(self.exists("r/failed/a+.result.png"))
        self.glint("test", "a.json", "--report", "r", "--update")
        left = {name: data for name, data in self.snapshot().items() if name.startswith("r/failed")}
        self.assertEqual(left, dict.fromkeys(theirs, PHOTO))


class PreviewTest(KeepingTest):
    def test_no_preview_touches_the_saved_frames_of_a_loop(self):
        # The mirrors slide into view at the third frame, which then takes for ever.
        scene = endless_scene()
        for mirror in scene["objects"]:
            mirror["keyframes"] = [{"frame": frame, "transform": [{"translate": [0, height, 0]}]}
                                   for frame, height in ((2, 100), (3, 0))]
        scene["render"]["samples"] = 1 << 12
        self.write("look.json", {"version": 1, "background": 0})
        self.write("a.json", {**scene, "include": ["look.json"]})
        process = self.start(GLINT, "a.json", "--frames", "1-3", "-o", "spin.gif", "--threads", 1)
        self.wait_until(lambda: list(self.folder.glob("*.parts/0002.png")), process)
        process.kill()
        process.wait()
        saved = {name: data for name, data in self.snapshot().items() if ".parts/" in name}

        self.glint("a.json", "--frames", "1-2", "-o", "spin.gif")
        self.glint("a.json", "--frames", "1-3", "-o", "spin.gif", "--spp", 1)
        self.glint(self.write("b.json", moving_ball_scene()), "--frames", "1-3", "-o", "spin.gif")
        self.write("a.json", moving_ball_scene())
        self.glint("a.json", "--frames", "1-3", "-o", "spin.gif")
        self.assertEqual({name: data for name, data in self.snapshot().items() if ".parts/" in name}, saved)

    def test_a_resumed_batch_takes_no_preview_for_the_picture(self):
        self.write("a.json", moving_ball_scene())
        for kind in ("png", "exr", "jpg", "gif"):
            job = ["a.json", "--frames", "1-2", "--format", kind, "--pass", "depth", "--spp", 4]
            self.glint(*job, "-o", f"whole-{kind}")
            for preview in ("--size 8x8", "--max-depth 0 --exposure 1"):
                self.glint(*job, *preview.split(), "-o", kind)
                self.assertIn("0 images", self.glint(*job, "-o", kind, "--skip-existing").stdout)
                self.glint(*job, "-o", kind, "--resume", "--skip-existing")
                self.glint("compare", kind, f"whole-{kind}")
            self.assertIn("0 images", self.glint(*job, "-o", kind, "--resume", "--skip-existing").stdout)
            done = self.glint(*job, "--size", "8x8", "-o", kind, "--resume", "--skip-existing")
            self.assertIn("kept as it took more samples", done.stderr)
            self.glint("compare", kind, f"whole-{kind}")


class PropertyTest(KeepingTest):
    def random_command(self, rng):
        """Its words, and the files and folders that it names as outputs."""
        names = self.files() + ["new.png", "new.json", "out", "s", "."]
        scenes = ["cow.obj", "cow.off", "a.json", "b.json", "s", "s/c.json", "."]
        command = rng.choice(["render"] * 4 + ["test", "test", "compare", "check"])
        words = rng.choices([name for name in names if name.endswith(".png")], k=2) if command == "compare" \
            else rng.sample(scenes, rng.randint(1, 2)) + TINY
        options = {"render": ["-o", "--stats", "--pass depth", "--turntable 2", "--sheet", "--views top,iso",
                              "--format gif", "--format pfm", "--resume", "--skip-existing"],
                   "test": ["--junit", "--report", "--update"], "compare": ["--junit", "--report", "--diff"],
                   "check": ["--json"]}[command]
        named = []
        for option in rng.sample(options, rng.randint(0, min(3, len(options)))):
            words += option.split()
            if option in ("-o", "--stats", "--junit", "--report", "--diff"):
                words.append(rng.choice(names))
            if option in ("-o", "--diff"):
                named.append(words[-1])
            if option == "--update":
                named += ["references", "s/references"]
        return [command, *words], named

    def test_random_commands_change_only_what_they_name_as_a_picture(self):
        self.write_cows()
        self.write("a.json", ball_scene(include=["paint.json"]))
        self.write("b.json", ball_scene(background={"type": "equirectangular", "file": "a.png"}))
        self.write("paint.json", {"materials": [{"name": "white", "kd": 1}]})
        self.write("s/c.json", moving_ball_scene())
        for name in ("a.png", "b.depth.png", "c.0002.png", "c.gif", "c.pfm", "a.top.png", "sheet.png",
                     "out/c.png", "s/references/c.png", "out/failed/a.diff.png", "out/index.html",
                     "c.png.checkpoint"):
            self.write(name, PHOTO)
        before, rng, successes = self.snapshot(), random.Random(7), 0
        for _ in range(150):
            words, named = self.random_command(rng)
            status = subprocess.run([GLINT, *map(str, words)], cwd=self.folder, capture_output=True,
                                    timeout=TIMEOUT).returncode
            self.assertIn(status, (0, 1, 2), words)
            successes += status == 0
            after = self.snapshot()
            for name in (name for name in before if after.get(name) != before[name]):
                # -o names the passes, views and frames of its file too.
                self.assertTrue(any(output == "." or name.startswith(output.rsplit(".", 1)[0])
                                    for output in named), f"{words} changed {name}")
                self.assertEqual(before[name], PHOTO, f"{words} changed {name}")
                self.assertNotIn((name, words[0]), [("cow.png", "render")] * ("cow.obj" in words), words)
            shutil.rmtree(self.folder)
            for name, data in before.items():
                self.write(name, data)
        self.assertGreater(successes, 30)
