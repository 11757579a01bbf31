"""One scene: outputs, the options that change it, passes, statistics, and `check`."""
import itertools
import math
import resource
import zlib

from harness import GlintTest, ball_scene, png_chunks, strict_json


def srgb_level(linear):
    return round(255 * (1.055 * linear ** (1 / 2.4) - 0.055))


class BallTest(GlintTest):
    def setUp(self):
        super().setUp()
        self.write("in/ball.json", ball_scene())

    def render(self, output, *options):
        self.glint("render", "in/ball.json", "-o", output, *options)
        return self.pixels(output)

    def assert_close(self, pixel, expected):
        for got, wanted in zip(pixel, expected):
            self.assertAlmostEqual(got, wanted, places=4, msg=f"{pixel} is not {expected}")


class OutputTest(BallTest):
    def test_the_default_output_is_in_the_current_folder_with_one_line_of_summary(self):
        done = self.glint("in/ball.json")
        self.assertRegex(done.stdout, r"\Aball\.png: 65x49, 1 spp, [^\n]*\n\Z")
        self.assertEqual(done.stderr, "")
        self.assertEqual(self.files(), ["ball.png", "in/ball.json"])
        self.assertEqual(self.glint("in/ball.json", "--quiet").stdout, "")

    def test_the_extension_picks_the_format(self):
        starts = {"PNG": b"\x89PNG", "jpg": b"\xff\xd8", "ppm": b"P6",
                  "hdr": b"#?", "exr": b"v/1", "pfm": b"PF"}
        for extension, start in starts.items():
            self.glint("in/ball.json", "-o", f"a.{extension}")
            self.assertTrue(self.read(f"a.{extension}").startswith(start), extension)

    def test_zlib_reads_a_png_of_several_bands(self):
        options = ["--size", "640x500", "--bits", 16]
        for output in ("a.png", "a.ppm"):
            self.glint("in/ball.json", "-o", output, *options)
        chunks = list(png_chunks(self.read("a.png")))
        self.assertEqual([name for name, _ in chunks], [b"IHDR", b"gAMA", b"sRGB", b"tEXt", b"IDAT", b"IEND"])
        data, length = zlib.decompress(chunks[4][1]), 1 + 640 * 6
        up_filter = 2
        self.assertEqual(data[::length], bytes([up_filter] * 500))
        levels = self.read("a.ppm").split(b"\n", 3)[3]
        for x in range(0, length - 1, 37):
            column = bytes(total % 256 for total in itertools.accumulate(data[1 + x::length]))
            self.assertEqual(column, levels[x::length - 1])

    def test_a_bad_output_is_reported_before_the_scene_is_read(self):
        self.write("broken.json", "{")
        self.assert_refused(["broken.json", "-o", "gone/a.png"], "gone/a.png: cannot write")
        self.assert_refused(["broken.json", "-o", "a.tiff"], "a.tiff", ".png")
        self.assert_refused(["broken.json", "-o", "in/ball.json/out/"], "cannot create the folder")
        self.assert_refused(["broken.json", "--stats", "gone/s.json"], "gone/s.json: cannot write")
        self.assert_refused(["broken.json", "-o", "a.png", "--format", "exr"], "contradicts")

    def test_a_failure_keeps_the_earlier_image(self):
        def limit_file_size():
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

        self.write("a.pfm", "earlier")
        self.assert_refused(["in/ball.json", "-o", "a.pfm", "--set", "/objects/0/radius=-1"], "radius")
        done = self.glint("in/ball.json", "-o", "a.pfm", status=2, preexec_fn=limit_file_size)
        self.assertIn("a.pfm: cannot write", done.stderr)
        self.assertEqual(self.read("a.pfm"), b"earlier")
        self.assertEqual(self.files(), ["a.pfm", "in/ball.json"])

    def test_inputs_are_never_overwritten(self):
        self.glint("in/ball.json", "-o", "tile.png")
        texture = self.read("tile.png")
        self.write("tile.mtl", "newmtl a\nmap_Kd tile.png\n")
        self.write("tile.obj", "mtllib tile.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\n"
                               "f 1/1 2/1 3/1\n")
        self.assert_refused(["tile.obj"], "tile.png: will not overwrite")
        self.assertEqual(self.read("tile.png"), texture)
        self.assert_refused(["in/ball.json", "--stats", "in/../in/ball.json"], "will not overwrite")
        self.assert_refused(["in", "--stats", "in/ball.json"], "will not overwrite")

    def test_statistics_count_what_the_image_shows(self):
        rows = self.render("a.pfm", "--stats", "s.json", "--threads", 3, "--simd", "scalar")
        stats = strict_json(self.read("s.json"))
        hits = sum(blue == 0 for row in rows for _, _, blue in row)
        self.assertGreater(hits, 100)
        self.assertEqual(stats["rays"], {"camera": 65 * 49, "camera_hits": hits, "shadow": hits,
                                         "reflection": 0, "refraction": 0,
                                         "dropped": 0, "non_finite": 0})
        self.assertEqual((stats["primitives"]["spheres"], stats["primitives"]["triangles"]), (1, 0))
        self.assertEqual((stats["simd"], stats["threads"]), ("scalar", 3))
        self.assertGreater(stats["peak_memory_bytes"], 1 << 20)
        phases = [stats["seconds"][phase] for phase in ("load", "build", "render", "write")]
        self.assertGreater(min(phases), 0)
        self.assertLessEqual(sum(phases), stats["seconds"]["total"])

    def test_a_crop_has_the_pixels_of_the_whole(self):
        for options in (["--spp", 1], ["--spp", 3, "--filter", "gaussian", "--transparent"],
                        ["--integrator", "path", "--spp", 200, "--noise", 0.02, "--size", "66x40"]):
            for extension in ("pfm", "ppm"):
                self.render(f"all.{extension}", "--pass", "depth", *options)
                self.render(f"part.{extension}", "--pass", "depth", "--crop", "20,13,15x21", *options)
                for name in (extension, f"depth.{extension}"):
                    self.assertEqual(self.pixels(f"part.{name}"),
                                     [row[20:35] for row in self.pixels(f"all.{name}")[13:34]])
        self.assert_refused(["in/ball.json", "--crop", "60,0,6x1"],
                            "reaches beyond the image, which is 65x49")


class SceneOptionTest(BallTest):
    def centre(self, output, *options):
        return self.render(output, *options)[24][32]

    def test_float_formats_are_linear_and_display_formats_encoded(self):
        self.assert_close(self.centre("a.pfm", "--exposure", 2), (0.5, 0, 0))
        self.assertEqual(self.centre("a.ppm"), (srgb_level(0.5), 0, 0))
        self.assertEqual(self.centre("a.ppm", "--gamma", 2)[0], round(255 * math.sqrt(0.5)))
        self.assertEqual(self.centre("a.ppm", "--exposure", -1)[0], srgb_level(0.25))
        self.assertEqual(self.centre("a.ppm", "--tone-map", "Reinhard")[0], srgb_level(0.5 / 1.5))
        self.assertAlmostEqual(self.centre("a.ppm", "--bits", 16, "--gamma", 1)[0], 65535 / 2, delta=1)

    def test_set_repeats_in_order_and_wins_over_other_options(self):
        rows = self.render("a.pfm", "--set", "/background=[1,1,1]", "--set", "/background=[0,1,0]",
                           "--set", "/render/width=7", "--size", "20x10")
        self.assertEqual((len(rows[0]), len(rows), rows[0][0]), (7, 10, (0, 1, 0)))

    def test_options_reach_the_scene(self):
        expected = {
            "--spp 9": "9 spp", "--max-depth 3": "max_depth 3", "--integrator path": "path,",
            "--noise 0.02": "noise of 0.02", "--seed 4000000000": "seed 4000000000",
            "--filter tent": "tent filter",
            "--transparent": "transparent", "--view top": "look (0, -1, 0)", "--view -90,0": "look (1, 0, 0)",
            "--view top --up -z": "look (0, 0, 1)",
        }
        plain = self.glint("check", "in/ball.json").stdout
        for options, phrase in expected.items():
            self.assertNotIn(phrase, plain)
            self.assertIn(phrase, self.glint("check", "in/ball.json", *options.split()).stdout)

    def test_strict_makes_warnings_errors(self):
        scene = ball_scene(colour=1)
        del scene["version"]
        self.write("old.json", scene)
        self.assert_refused(["old.json", "--strict"], "colour")
        self.assertNotIn("old.png", self.files())
        self.assertRegex(self.glint("old.json", "--quiet").stderr, r"\Awarning: old\.json:.*colour.*\n\Z")

    def test_what_would_have_no_effect_gets_a_warning(self):
        self.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
        flight = [{"frame": n, "eye": [0, 0, n]} for n in (4, 5)]
        self.write("fly.json", ball_scene(camera={"keyframes": flight}))
        bumpy_plane = ('{"type": "plane", "point": [0, 0, 0], "normal": [0, 1, 0],'
                       '"material": {"displacement": {"type": "noise"}}}')
        for file, edit, phrase in [("in/ball.json", "/materials/0/roughness=0.2", "has no effect"),
                                   ("in/ball.json", "/objects/0=" + bumpy_plane, "only meshes and spheres"),
                                   ("a.obj", '/materials/-={"name": "skin"}', 'no material "skin"'),
                                   ("fly.json", "/camera/eye=[1,2,3]", "keyframes overrule")]:
            self.assert_refused(["check", file, "--strict", "--set", edit], phrase)
        self.glint("check", "a.obj", "--strict", "--set", '/materials/-={"name": "default", "kd": 1}')

    def test_dropped_rays_get_a_warning(self):
        panes = [{"type": "plane", "point": [0, 0, z], "normal": [0, 0, 1], "material": "pane"}
                 for z in (-3, -2, -1, 6, 7, 8)]
        self.write("panes.json", ball_scene(objects=panes, materials=[{"name": "pane", "km": 1, "kt": 1}]))
        words = ["panes.json", "--size", "1x1", "--max-depth", 60]
        self.assertRegex(self.glint(*words).stderr, r"warning: panes\.json: \d+ rays were dropped")
        self.assert_refused([*words, "--strict"], "dropped")


class PassTest(BallTest):
    def test_float_passes_hold_raw_values(self):
        color = self.render("a.pfm", "--pass", "depth,normal", "--pass", "id,albedo,depth")
        self.assertEqual(color, self.render("plain.pfm"))
        centres = {"depth": (4, 4, 4), "normal": (0, 0, 1), "id": (1, 1, 1), "albedo": (0.5, 0, 0)}
        for name, centre in centres.items():
            self.assert_close(self.pixels(f"a.{name}.pfm")[24][32], centre)
        self.assertEqual(self.pixels("a.depth.pfm")[0][0], (0, 0, 0))

    def test_display_passes_are_pictures(self):
        self.render("a.ppm", "--pass", "depth,normal,id,albedo,shadow", "--exposure", -3)
        depths = self.pixels("a.depth.ppm")[24]
        self.assertEqual((depths[0], depths[32]), ((0, 0, 0), (255, 255, 255)))
        self.assertEqual(depths[:33], sorted(depths[:33]))
        for got, wanted in zip(self.pixels("a.normal.ppm")[24][32], (127.5, 127.5, 255)):
            self.assertAlmostEqual(got, wanted, delta=0.5)
        self.assertEqual(len({pixel for row in self.pixels("a.id.ppm") for pixel in row}), 2)
        self.assertEqual(self.pixels("a.albedo.ppm")[24][32], (srgb_level(0.5), 0, 0))
        self.assertEqual(self.pixels("a.shadow.ppm")[24][32], (255, 255, 255))


class CheckTest(BallTest):
    def test_the_summary_counts_instances_and_bounds_them(self):
        self.write("tri.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
        meshes = [{"type": "mesh", "file": "tri.obj", "transform": [{"translate": [x, 0, 0]}]}
                  for x in (2, 4)]
        self.write("a.json", ball_scene(objects=ball_scene()["objects"] + meshes))
        summary = self.glint("check", "a.json").stdout
        for phrase in ["2 triangles, 1 sphere", "1 in 2 instances", "(-1, -1, -1) to (5, 1, 1)", "fov 40",
                       "red: blinn_phong, kd (0.5, 0, 0)", "directional, color 1", "tri.obj"]:
            self.assertIn(phrase, summary)
        self.assertEqual(self.files(), ["a.json", "in/ball.json", "tri.obj"])

    def test_every_scene_is_checked(self):
        self.write("in/a.json", ball_scene(objects=[{"type": "sphere", "center": [0, 0, 0], "raduis": 1}]))
        done = self.glint("check", "in", status=2)
        self.assertRegex(done.stderr, r'^in/a\.json:1:\d+: /objects/0: unknown key "raduis"')
        self.assertIn("2 scenes checked, 1 with errors", done.stdout)
