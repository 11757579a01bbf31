"""Many scenes, many frames, shards, and renders that are interrupted."""
import os
import pty
import re
import signal
import subprocess

from harness import GLINT, TIMEOUT, GlintTest, ball_scene, moving_ball_scene, strict_json


class FolderTest(GlintTest):
    def test_a_folder_keeps_its_subfolders_and_leaves_out_what_is_no_scene(self):
        self.write("in/a.json", ball_scene(include=["parts/paint.json"]))
        self.write("in/deep/a.JSON", ball_scene(background=1))
        self.write("in/parts/paint.json", {"materials": [{"name": "white", "kd": 1}]})
        self.write("in/.cache/b.json", "{")
        self.write("in/package.json", {"name": "site", "version": "1.0.0"})
        self.write("in/list.json", [1, 2])
        self.write("in/asset.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
        self.glint("render", "in", "in/a.json", "-o", "out", "--format", "pfm", "--stats", "out/s.json")
        self.assertEqual(self.files("out"), ["a.pfm", "deep/a.pfm", "s.json"])
        self.assertEqual(self.pixels("out/deep/a.pfm")[0][0], (1, 1, 1))
        self.assertEqual(strict_json(self.read("out/s.json"))["rays"]["camera"], 2 * 65 * 49)

    def test_statistics_of_an_earlier_run_are_no_scene(self):
        self.write("a.json", ball_scene())
        for _ in range(2):
            self.glint(".", "--stats", "stats.json")
        self.assertEqual(self.files(), ["a.json", "a.png", "stats.json"])

    def test_a_folder_without_scenes_stands_for_its_models(self):
        self.write("in/notes.txt", "")
        self.assert_refused(["in"], "no scenes or models")
        self.write("in/tri.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
        self.glint("in", "-o", "out", "--size", "8x8")
        self.assertEqual(self.files("out"), ["tri.png"])

    def test_a_bad_scene_does_not_stop_the_rest(self):
        self.write("a.json", "{")
        self.write("c.json", ball_scene())
        done = self.glint("a.json", "b.json", "c.json", "-o", "out", status=2)
        self.assertEqual(sorted(line[:7] for line in done.stderr.splitlines()), ["a.json:", "b.json:"])
        self.assertRegex(done.stdout, "1 image rendered .*, 2 failed")
        self.assertEqual(self.files("out"), ["c.png"])

    def test_two_inputs_never_share_an_output(self):
        scenes = [self.write(name, ball_scene()) for name in ("a.depth.json", "a.json", "b/a.json")]
        self.assert_refused(["a.json", "b/a.json", "-o", "out"], "both a.json and b/a.json")
        self.assert_refused(["a.json", "b/a.json", "--shard", "1/2"], "both a.json and b/a.json")
        self.assert_refused(["a.json", "a.depth.json", "--pass", "depth"], "a.depth.png: both")
        self.assert_refused(["a.json", "a.depth.json", "-o", "one.png"], "2 scenes cannot share one file")
        self.assertEqual(self.files(), scenes)

    def test_scenes_rendered_side_by_side_equal_those_rendered_alone(self):
        for i in range(8):
            self.write(f"in/{i}.json", ball_scene(background=i / 8, ambient=i / 16))
        self.glint("in", "-o", "out", "--format", "pfm", "--threads", 4)
        for i in range(8):
            self.glint(f"in/{i}.json", "-o", "alone.pfm", "--threads", 1)
            self.assertEqual(self.read(f"out/{i}.pfm"), self.read("alone.pfm"))


class FrameTest(GlintTest):
    def setUp(self):
        super().setUp()
        self.write("a.json", moving_ball_scene())

    def test_frames_are_numbered_and_posed(self):
        self.glint("a.json", "--frames", "all", "-o", "out", "--format", "pfm")
        self.assertEqual(self.files("out"), [f"a.000{frame}.pfm" for frame in range(1, 6)])
        lit = [[x for x, pixel in enumerate(self.pixels(f"out/{name}")[24]) if pixel[2] == 0]
               for name in self.files("out")]
        middles = [(columns[0] + columns[-1]) / 2 for columns in lit]
        self.assertEqual(middles, sorted(set(middles)))
        self.assertEqual((middles[2], middles[0] + middles[4]), (32, 64))

    def test_a_frame_does_not_depend_on_the_others(self):
        self.glint("a.json", "--frames", "1-4", "-o", "new/all_##.pfm")
        self.glint("a.json", "--frames", 4, "-o", "one.pfm", "--pass", "depth")
        self.assertEqual(self.read("new/all_04.pfm"), self.read("one.0004.pfm"))
        self.assertIn("one.0004.depth.pfm", self.files())

    def test_a_turntable_shows_the_far_side_half_way(self):
        self.write("b.json", ball_scene())
        self.glint("b.json", "--turntable", 4, "-o", "#.pfm", "--pass", "normal")
        self.assertAlmostEqual(self.pixels("1.normal.pfm")[24][32][2], 1, places=4)
        self.assertAlmostEqual(self.pixels("3.normal.pfm")[24][32][2], -1, places=4)
        self.assert_refused(["b.json", "--turntable", 4, "--frames", "3-5"], "only the frames 1 to 4")

    def test_shards_divide_the_frames_whatever_exists(self):
        words = ["a.json", "--frames", "1-5", "-o", "out", "--skip-existing", "--shard"]
        self.glint(*words, "2/3")
        self.assertEqual(self.files("out"), ["a.0002.png", "a.0005.png"])
        self.glint(*words, "1/3")
        self.glint(*words, "3/3")
        self.assertEqual(len(self.files("out")), 5)
        self.assertIn("0 images rendered", self.glint(*words, "9/9").stdout)

    def test_skip_existing_renders_only_what_is_missing(self):
        self.write("a.0001.png", "kept")
        self.write("a.0002.png", "")
        self.assertIn("1 already there", self.glint("a.json", "--frames", "1-3", "--skip-existing").stdout)
        starts = [self.read(f"a.000{i}.png")[:4] for i in (1, 2, 3)]
        self.assertEqual(starts, [b"kept", b"\x89PNG", b"\x89PNG"])

    def test_a_bad_scene_is_reported_once_and_absurd_ranges_are_refused(self):
        self.write("bad.json", "{")
        for frames in ("1-9", "all"):
            self.assertEqual(len(self.glint("bad.json", "--frames", frames, status=2).stderr.splitlines()), 1)
        self.assert_refused(["a.json", "--frames", "0-2147483647"], "limit")


class InterruptTest(GlintTest):
    def interrupt_on_progress(self, words, signal_number):
        """Runs on a terminal, and sends the signal when the bar appears. Gives the status and the screen."""
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        with subprocess.Popen([GLINT, *words], cwd=self.folder, stdout=theirs, stderr=theirs,
                              env={**os.environ, "TERM": "xterm"}) as process:
            os.close(theirs)
            screen, sent = b"", False
            try:
                while chunk := os.read(ours, 4096):
                    screen += chunk
                    if not sent and re.search(rb"\[#*-+\] +\d+%  \d.* left", screen):
                        process.send_signal(signal_number)
                        sent = True
            except OSError:  # How Linux reports that the other side has closed.
                pass
            return process.wait(TIMEOUT), screen.decode()

    def check_resuming(self, signal_number):
        self.write("a.json", ball_scene())
        # However fast the machine is, some count of samples takes long enough.
        for samples in (4 ** power for power in range(1, 10)):
            self.write("a.pfm", "earlier")
            words = ["a.json", "--size", "256x256", "--spp", str(samples)]
            status, screen = self.interrupt_on_progress([*words, "-o", "a.pfm", "--threads", "1"],
                                                        signal_number)
            if "--resume" in screen:
                break
        self.assertEqual(status, 130)
        self.assertEqual(self.read("a.pfm"), b"earlier")
        self.assertEqual(self.files(), ["a.json", "a.pfm", "a.pfm.checkpoint"])

        self.assert_refused([*words, "-o", "a.pfm", "--resume", "--seed", 1], "options have changed")
        self.assertIn("resumed at", self.glint(*words, "-o", "a.pfm", "--resume").stdout)
        self.glint(*words, "-o", "unbroken.pfm", "--resume")
        self.assertEqual(self.read("a.pfm"), self.read("unbroken.pfm"))
        self.assertEqual(self.files(), ["a.json", "a.pfm", "unbroken.pfm"])

    def test_ctrl_c_saves_the_progress(self):
        self.check_resuming(signal.SIGINT)

    def test_a_scheduler_s_sigterm_does_too(self):
        self.check_resuming(signal.SIGTERM)
