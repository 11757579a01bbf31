import struct

from harness import GlintTest, strict_json
from pictures import GREY, GREY_ALPHA, PALETTE, RGB, RGBA, png

AWKWARD = "<b>&'\"\\ é"


def grey_pfm(*values):
    return f"Pf\n{len(values)} 1\n-1\n".encode() + struct.pack(f"<{len(values)}f", *values)


class CompareTest(GlintTest):
    def setUp(self):
        super().setUp()
        self.write("a.pgm", "P2 4 1 255  0 0 0 0")
        self.write("b.pgm", "P2 4 1 255  0 2 0 9")

    def compared(self, *words, status=0):
        return strict_json(self.glint("compare", *words, "--json", status=status).stdout)

    def test_every_kind_of_png_reads_as_its_pixels(self):
        black_white = [0, 0, 0, 255, 255, 255, 255, 255]
        kinds = {
            "one bit": (png(2, 1, 1, GREY, [[0b01000000]]), black_white),
            "interlaced": (png(2, 1, 8, GREY, [[0], [255]], interlaced=True), black_white),
            "16 bits": (png(2, 1, 16, RGB, [[1, 1, 2, 2, 3, 3] * 2]), [1, 2, 3, 255] * 2),
            "tagged": (png(2, 1, 8, GREY, [[9, 9]], gAMA=struct.pack(">I", 100000)), [9, 9, 9, 255] * 2),
            "grey and alpha": (png(2, 1, 8, GREY_ALPHA, [[5, 6, 7, 8]]), [5, 5, 5, 6, 7, 7, 7, 8]),
            "clear grey": (png(2, 1, 4, GREY, [[0x12]], tRNS=b"\0\2"), [17, 17, 17, 255, 34, 34, 34, 0]),
            "clear colour": (png(2, 1, 8, RGB, [[1, 2, 3, 1, 2, 4]], tRNS=b"\0\1\0\2\0\3"),
                             [1, 2, 3, 0, 1, 2, 4, 255]),
            "palette": (png(2, 1, 2, PALETTE, [[0b01000000]], PLTE=b"\1\2\3\4\5\6", tRNS=b"\7"),
                        [4, 5, 6, 255, 1, 2, 3, 7]),
        }
        for name, (file, pixels) in kinds.items():
            with self.subTest(name):
                self.write("plain.png", png(2, 1, 8, RGBA, [pixels]))
                self.glint("compare", self.write("kind.png", file), "plain.png")

    def test_text_gives_every_metric_and_the_reason(self):
        text = self.glint("compare", "a.pgm", "b.pgm", "--max-diff", 5, status=1).stdout
        for phrase in ["failed", "4 above --max-diff 5", "1 of 4", "9 levels at (3, 0)",
                       "RMSE", "PSNR", "SSIM", "FLIP"]:
            self.assertIn(phrase, text)

    def test_thresholds_set_the_exit_status(self):
        cases = {"": 1, "--max-diff 9": 0, "--max-pixels 1": 1, "--max-pixels 50%": 0,
                 "--max-diff 2 --max-pixels 1": 0, "--max-flip 0.5": 0, "--max-flip 0.001": 1,
                 "--min-psnr 34": 0, "--min-psnr 35": 1, "--min-ssim 0.1": 0, "--min-ssim 0.99": 1}
        for options, status in cases.items():
            result = self.compared("a.pgm", "b.pgm", *options.split(), status=status)
            self.assertEqual(result["pass"], status == 0)

    def test_bad_thresholds_are_refused(self):
        for option, value in [("--max-diff", "nan"), ("--max-diff", "-1"), ("--max-pixels", "0.5"),
                              ("--max-pixels", "101%"), ("--max-flip", "2"), ("--min-ssim", "99")]:
            self.assert_refused(["compare", "a.pgm", "b.pgm", f"{option}={value}"], option)

    def test_json_of_a_black_pair_with_an_awkward_name(self):
        result = self.compared(self.write(AWKWARD, self.read("a.pgm")), "a.pgm")
        expected = {"pass": True, "image": AWKWARD, "differing_pixels": 0, "max_diff": 0, "rmse": 0,
                    "psnr": None, "ssim": 1, "flip_mean": 0, "flip_max": 0}
        self.assertEqual({key: result[key] for key in expected}, expected)

    def test_other_sizes_and_nan_fail_with_valid_json(self):
        loose = ["--max-diff", "1e30", "--max-pixels", "100%"]
        sizes = self.compared("a.pgm", self.write("short.pfm", grey_pfm(0)), *loose, status=1)
        self.assertEqual([sizes["width"], sizes["reference_width"], sizes["differing_pixels"]], [4, 1, None])
        nan = self.compared("a.pgm", self.write("nan.pfm", grey_pfm(0, 0, float("nan"), 0)), *loose, status=1)
        self.assertEqual([nan["differing_pixels"], nan["max_diff_x"]], [1, 2])

    def test_unreadable_images_are_errors(self):
        self.write("cut.png", png(1, 1, 8, GREY, [[0]])[:-14])
        self.write("rows.png", png(1, 2, 8, GREY, [[0]]))
        self.assert_refused(["compare", "cut.png", "cut.png"], "cut.png", "truncated")
        self.assert_refused(["compare", "rows.png", "rows.png"], "rows.png", "bad PNG")
        self.assert_refused(["compare", "a.pgm", "none.png"], "none.png")

    def test_the_heat_map_marks_the_differences(self):
        self.glint("compare", "a.pgm", "b.pgm", "--diff", "new/heat.ppm", status=1)
        self.assertEqual([any(pixel) for pixel in self.pixels("new/heat.ppm")[0]], [False, True, False, True])

    def test_the_heat_map_never_replaces_an_input(self):
        self.write("a.ppm", "P3 1 1 255 1 2 3")
        self.assert_refused(["compare", "b.pgm", "a.ppm", "--diff", "./a.ppm"], "will not overwrite")
        self.assertEqual(self.read("a.ppm"), b"P3 1 1 255 1 2 3")

    def test_clear_pixels_are_equal_whatever_their_colour(self):
        for name, pixels in {"a": [1, 2, 3, 0, 9, 9, 9, 9], "b": [200, 0, 0, 0, 9, 9, 9, 9],
                             "faint": [200, 0, 0, 1, 9, 9, 9, 9]}.items():
            self.write(f"{name}.png", png(2, 1, 8, RGBA, [pixels]))
        self.assertEqual(self.compared("a.png", "b.png")["rmse"], 0)
        self.glint("compare", "a.png", "faint.png", "--max-diff", 5, status=1)

    def test_ignored_areas_count_for_nothing(self):
        self.glint("compare", "a.pgm", "b.pgm", "--ignore", "1,0,1x1", "--ignore", "3,0,50x50")
        rest = self.compared("a.pgm", "b.pgm", "--ignore", "2,0,2x1", "--max-pixels", "49%", status=1)
        self.assertEqual((rest["differing_pixels"], rest["max_diff"]), (1, 2))
        self.assertAlmostEqual(rest["rmse"], 2 ** 0.5)
        self.assertIn("every pixel",
                      self.compared("a.pgm", "a.pgm", "--ignore", "0,0,4x1", status=1)["failures"][0])
        for area in ("1,2", "1,2,3", "-1,0,1x1", "0,0,0x1", "0,0,99999x1", "4x4"):
            self.assert_refused(["compare", "a.pgm", "b.pgm", "--ignore=" + area], "--ignore: ")

    def test_folders_pair_their_images_by_path(self):
        for name, source in {"out/same.pgm": "a", "out/gold/same.pgm": "a", "out/deep/off.pgm": "b",
                             "out/gold/deep/off.pgm": "a", "out/new.pgm": "a", "out/gold/gone.pgm": "a",
                             "out/notes.txt": "a"}.items():
            self.write(name, self.read(source + ".pgm"))
        words = ["out", "out/gold", "--report", "out/report", "--junit", "results.xml"]
        for _ in range(2):
            tests = self.compared(*words, status=1)["tests"]
            self.assertEqual({test["image"]: test["pass"] for test in tests},
                             {"out/deep/off.pgm": False, "out/gone.pgm": False, "out/new.pgm": False,
                              "out/same.pgm": True})
        self.assertIn(b'tests="4" failures="3"', self.read("results.xml"))
        self.assertEqual(self.read("out/report/failed/out/deep/off.result.pgm"), self.read("b.pgm"))
        self.glint("compare", "out/deep", "out/gold/deep", "--max-diff", 9, "--report", "out/report")
        self.assertEqual(self.files("out/report"), ["index.html"])

    def test_folders_without_images_or_with_a_bad_one_are_errors(self):
        self.write("x/notes.txt", "")
        self.assert_refused(["compare", "x", "x"], "no images")
        self.assert_refused(["compare", "x", "typo"], "typo: ")
        self.write("x/a.png", "text")
        self.assert_refused(["compare", "x", "x"], "a.png")
