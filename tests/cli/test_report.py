"""The page of `glint test --report`, opened as a file and worked with the mouse."""
import tempfile
import unittest

from browser import CHROMIUM, Browser
from harness import GlintTest, ball_scene

AWKWARD = "<b>&'\"<img src=x onerror=alert(1)>&amp;"
RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
WIDTH, HEIGHT = 64, 32
ODD_X, ODD_Y = 40, 12


def flat_scene(color):
    return ball_scene(objects=[], background=[level / 255 for level in color],
                      render={"width": WIDTH, "height": HEIGHT, "samples": 1})


@unittest.skipUnless(CHROMIUM, "needs chromium")
class ReportTest(GlintTest):
    @classmethod
    def setUpClass(cls):
        profile = tempfile.TemporaryDirectory(prefix="glint-browser-", ignore_cleanup_errors=True)
        cls.addClassCleanup(profile.cleanup)
        cls.browser = Browser(profile.name)
        cls.addClassCleanup(cls.browser.close)

    def open_report(self, status=1):
        self.glint("test", "s", "--report", "report", status=status)
        self.browser.open(self.folder / "report/index.html")

    def open_failure(self, color, odd_color):
        """The result is red. The reference has `color`, but for one pixel."""
        pixels = [color] * (WIDTH * HEIGHT)
        pixels[ODD_Y * WIDTH + ODD_X] = odd_color
        self.write("s/a.json", flat_scene(RED))
        # Images are told apart by their content.
        self.write("s/references/a.png", f"P6 {WIDTH} {HEIGHT} 255\n".encode() + bytes(sum(pixels, ())))
        self.open_report()

    def color_in(self, figure, across=0.5, down=0.5):
        return self.browser.color_at(self.browser.place(f".{figure} .pane", across, down))

    def tearDown(self):
        for event in ("Runtime.exceptionThrown", "Log.entryAdded"):
            self.assertEqual(self.browser.events_of(event), [])
        urls = [event["request"]["url"] for event in self.browser.events_of("Network.requestWillBeSent")]
        self.assertEqual([url for url in urls if not url.startswith("data:")],
                         [(self.folder / "report/index.html").as_uri()])

    def test_failures_come_first_and_names_stay_text(self):
        for name in ("a", "gone" + AWKWARD):
            self.write(f"s/{name}.json", flat_scene(RED))
        self.glint("test", "s", "--update")
        (self.folder / f"s/gone{AWKWARD}.json").rename(self.folder / f"s/z{AWKWARD}.json")
        self.write("s/b.json", ball_scene(**{"</p><b>": 1}))
        self.open_report(status=2)
        self.assertEqual(self.browser.texts(".outcome"), ["failed", "error", "passed"])
        self.assertEqual(self.browser.texts("[open] .name"), [f"s/z{AWKWARD}.json", "s/b.json"])
        self.assertIn("</p><b>", self.browser.texts(".error .reason")[0])
        self.assertEqual(self.browser.texts("ul li"), [f"s/references/gone{AWKWARD}.png"])
        self.assertEqual(self.browser.texts("h1 + ol a"), [f"s/z{AWKWARD}.json", "s/b.json"])
        self.assertEqual(self.browser.texts("b"), [])

        self.browser.click(self.browser.place(".passed summary"))
        self.assertEqual(self.browser.texts(".passed output"), ["1×"])

    def test_the_slider_wipes_between_reference_and_result(self):
        self.open_failure(BLUE, BLUE)
        self.assertEqual([self.color_in("wipe", across) for across in (0.3, 0.7)], [BLUE, RED])
        self.browser.drag(self.browser.place(".wipe input"), self.browser.place(".wipe input", 0.8))
        self.assertEqual([self.color_in("wipe", across) for across in (0.7, 0.9)], [BLUE, RED])

    def test_zooming_shows_single_pixels_in_every_pane(self):
        self.open_failure(RED, GREEN)
        self.browser.click(self.browser.place("button"))
        self.assertEqual(self.browser.texts("output"), ["4×"])
        self.assertEqual(self.browser.texts(".readout"), ["(40, 12): reference 0 255 0, result 255 0 0"])
        # Sixteen pixels now fill a pane, and the odd one has sharp edges.
        self.assertEqual([self.color_in("reference", 0.5 + offset / 16) for offset in (-0.6, -0.4, 0.4, 0.6)],
                         [RED, GREEN, GREEN, RED])
        self.assertEqual([self.color_in("heat", across) for across in (0.5, 0.6)], [(255,) * 3, (0,) * 3])

        self.browser.drag(self.browser.place(".result .pane"), self.browser.place(".result .pane", 0.25))
        self.assertEqual(self.color_in("wipe", 0.25), GREEN)
        self.browser.hover(self.browser.place(".heat .pane"))
        self.assertEqual(self.browser.texts(".readout"), ["(44, 12): reference 255 0 0, result 255 0 0"])

    def test_a_click_zooms_in_on_its_place(self):
        self.open_failure(RED, GREEN)
        self.browser.click(self.browser.place(".result .pane", (ODD_X + 0.5) / WIDTH, (ODD_Y + 0.5) / HEIGHT))
        self.assertEqual(self.browser.texts("output"), ["2×"])
        self.assertEqual(self.color_in("reference"), GREEN)
