"""`--watch`."""
import os

from harness import GLINT, TIMEOUT, GlintTest, ball_scene, endless_scene


class WatchTest(GlintTest):
    def watch(self, *words):
        self.process = self.start(GLINT, "--watch", "--format", "pfm", *words)

    def await_corner(self, level, image="a.pfm"):
        self.wait_until(lambda: self.exists(image) and self.pixels(image)[0][0] == (level,) * 3, self.process)

    def await_message(self, text):
        self.wait_until(lambda: text in self.read("log.txt"), self.process)

    def test_it_follows_edits_renames_and_mistakes(self):
        scene = ball_scene(include=["sky.json"])
        del scene["background"]
        self.write("a.json", scene)
        self.watch("a.json")
        self.await_message(b"sky.json")
        self.write("sky.json", {"background": 1})
        self.await_corner(1)
        self.write("sky.json", '{"backgr')
        self.await_message(b"sky.json:1:")
        self.write("sky.json", {"background": 2})
        self.await_corner(2)
        os.rename(self.folder / "a.json", self.folder / "a.json~")
        os.rename(self.folder / self.write("new", {**scene, "background": 3}), self.folder / "a.json")
        self.await_corner(3)
        self.process.terminate()
        self.assertEqual(self.process.wait(TIMEOUT), 130)

    def test_a_rough_picture_comes_first_and_a_change_ends_the_render(self):
        self.write("a.json", {**endless_scene(), "background": 1})
        self.watch("a.json")
        self.await_corner(1)
        self.write("a.json", {**endless_scene(), "background": 2})
        self.await_corner(2)
        self.assertEqual(self.files(), ["a.json", "a.pfm", "log.txt"])

    def test_only_the_scene_that_changed_is_rendered_again(self):
        for name in "ab":
            self.write(f"in/{name}.json", ball_scene(background=1))
        self.watch("in")
        self.await_message(b"a.pfm: ")
        self.await_message(b"b.pfm: ")
        os.remove(self.folder / "b.pfm")
        for level in (2, 3):
            self.write("in/a.json", ball_scene(background=level))
            self.await_corner(level)
        self.assertFalse(self.exists("b.pfm"))
