"""Renders and test runs that are interrupted or killed."""
import os
import signal
import time
from xml.etree import ElementTree

from harness import (GLINT, TIMEOUT, GlintTest, ball_scene, default_signals, endless_scene, growing_delays,
                     strict_json)

SAVING_OFTEN = ["--threads", 1, "--checkpoint-every", 0.02]


class SignalTest(GlintTest):
    def setUp(self):
        super().setUp()
        self.write("a.json", endless_scene())

    def under_way(self, *words, checkpoint="a.png.checkpoint", **options):
        process = self.start(GLINT, "a.json", *SAVING_OFTEN, *words, **options)
        self.wait_until(lambda: self.exists(checkpoint), process)
        return process

    def test_closing_the_terminal_saves_the_progress(self):
        for delay in growing_delays():
            terminal = self.on_terminal(GLINT, "a.json", "--threads", 1)
            time.sleep(delay)
            os.close(terminal.keyboard)
            terminal.keyboard = None
            self.assertEqual(terminal.process.wait(TIMEOUT), -signal.SIGHUP)
            if self.exists("a.png.checkpoint"):
                break
        self.assertEqual(self.files(), ["a.json", "a.png.checkpoint"])

    def test_ctrl_c_ends_a_shell_s_loop(self):
        self.write("b.json", ball_scene())
        terminal = self.on_terminal("bash", "-c", 'for f in *.json; do "$@" $f; done', "bash", GLINT,
                                    *SAVING_OFTEN)
        self.wait_until(lambda: self.exists("a.png.checkpoint"), terminal.process)
        os.write(terminal.keyboard, b"\x03")
        self.assertEqual(terminal.finish(), -signal.SIGINT)
        self.assertIn(b"--resume", terminal.screen)
        self.assertEqual(self.files(), ["a.json", "a.png.checkpoint", "b.json"])

    def test_a_sigint_from_a_program_gives_130(self):
        process = self.under_way()
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(TIMEOUT), 130)

    def test_a_signal_waits_for_no_step_that_cannot_be_stopped(self):
        # To open a pipe that nobody reads takes for ever.
        os.mkfifo(self.folder / "pipe.png")
        self.write("b.json", ball_scene())
        for delay in growing_delays():
            process = self.start(GLINT, "b.json", "-o", "pipe.png")
            time.sleep(delay)
            process.terminate()
            self.assertIn(process.wait(TIMEOUT), (130, -signal.SIGTERM))
            if b"saved 100%" in self.read("log.txt"):
                break
        self.assertTrue(self.exists("pipe.png.checkpoint"))
        process = self.start(GLINT, "test", "b.json", "--update", "--junit", "pipe.png")
        self.wait_until(lambda: self.exists("references/b.png"), process)
        process.terminate()
        self.assertEqual(process.wait(TIMEOUT), 130)

    def test_an_ignored_signal_stays_ignored(self):
        def as_nohup_does():
            default_signals()
            signal.signal(signal.SIGHUP, signal.SIG_IGN)

        process = self.under_way(preexec_fn=as_nohup_does)
        process.send_signal(signal.SIGHUP)
        process.send_signal(signal.SIGTERM)
        self.assertEqual(process.wait(TIMEOUT), 130)

    def test_renders_with_other_settings_keep_a_checkpoint_each(self):
        self.under_way().kill()
        first = self.read("a.png.checkpoint")
        process = self.start(GLINT, "a.json", *SAVING_OFTEN, "--seed", 1)
        self.wait_until(lambda: list(self.folder.glob("a.png.*.checkpoint")), process)
        process.kill()
        for delay in growing_delays():
            process = self.start(GLINT, "a.json", "--seed", 1, "--resume")
            time.sleep(delay)
            process.terminate()
            process.wait(TIMEOUT)
            if b"saved" in self.read("log.txt"):
                break
        self.assertRegex(self.read("log.txt"), rb"a\.png\.[0-9a-f]{8}\.checkpoint: saved 12%")
        self.assertEqual(self.read("a.png.checkpoint"), first)

    def test_most_of_a_killed_render_outlives_a_preview(self):
        self.write("a.json", ball_scene())
        checkpoint = self.folder / "a.pfm.checkpoint"

        def is_over_half():
            try:
                return checkpoint.stat().st_size > 0.6 * 256 * 256 * 12
            except FileNotFoundError:
                return False

        # However fast the machine is, some count of samples takes long enough.
        for samples in (4 ** power for power in range(2, 10)):
            words = ["a.json", "--size", "256x256", "--spp", samples]
            process = self.start(GLINT, *words, "-o", "a.pfm", *SAVING_OFTEN)
            while process.poll() is None and not is_over_half():
                time.sleep(0.002)
            process.kill()
            process.wait()
            if is_over_half():
                break
        self.assertIn("left alone", self.glint("a.json", "-o", "a.pfm").stderr)
        self.glint(*words, "-o", "a.pfm", "--resume", "--stats", "s.json")
        self.assertLess(strict_json(self.read("s.json"))["rays"]["camera"], 256 * 256 * samples / 2)
        self.glint(*words, "-o", "unbroken.pfm")
        self.assertEqual(self.read("a.pfm"), self.read("unbroken.pfm"))
        self.assertFalse(checkpoint.exists())

    def test_a_denoised_render_resumes_to_the_same_pixels(self):
        self.write("a.json", ball_scene())
        for samples in (4 ** power for power in range(2, 10)):
            words = ["a.json", "--size", "128x128", "--spp", samples, "--integrator", "path", "--denoise"]
            process = self.start(GLINT, *words, "-o", "a.pfm", *SAVING_OFTEN)
            while process.poll() is None and not self.exists("a.pfm.checkpoint"):
                time.sleep(0.002)
            process.kill()
            process.wait()
            if self.exists("a.pfm.checkpoint"):
                break
        self.glint(*words, "-o", "a.pfm", "--resume", "--stats", "s.json")
        self.assertLess(strict_json(self.read("s.json"))["rays"]["camera"], 128 * 128 * samples)
        self.glint(*words, "-o", "unbroken.pfm")
        self.assertEqual(self.read("a.pfm"), self.read("unbroken.pfm"))

    def test_no_end_of_a_test_run_leaves_the_last_results(self):
        def errors():
            return ElementTree.fromstring(self.read("results.xml")).get("errors")

        words = ["test", "a.json", "--junit", "results.xml", "--report", "report"]
        for number in (signal.SIGTERM, signal.SIGKILL):
            self.glint(*words, "--update", "--spp", 1, "--max-depth", 1)
            self.assertEqual(errors(), "0")
            process = self.start(GLINT, *words)
            self.wait_until(lambda: b"1 error" in self.read("report/index.html"), process)
            process.send_signal(number)
            process.wait(TIMEOUT)
            self.assertEqual(errors(), "1")
