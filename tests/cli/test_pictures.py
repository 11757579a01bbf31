"""Denoised pictures, product shots, floors, edges, views, sheets and looping files."""
import struct

from harness import GlintTest, ball_scene, moving_ball_scene, png_chunks, strict_json

CUBE = """v -1 0 -1\nv 1 0 -1\nv 1 0 1\nv -1 0 1\nv -1 2 -1\nv 1 2 -1\nv 1 2 1\nv -1 2 1
f 1 2 3 4\nf 8 7 6 5\nf 1 5 6 2\nf 2 6 7 3\nf 3 7 8 4\nf 4 8 5 1\n"""
SMALL = ["--size", "64x48", "--spp", 8]


def noisy_scene():
    lamp = {"type": "sphere", "position": [3, 4, 3], "radius": 2, "color": 4}
    scene = ball_scene(background=0.5, lights=[lamp])
    scene["render"] = {"width": 100, "height": 70, "samples": 4, "integrator": "path", "denoise": True}
    scene["objects"].append({"type": "plane", "point": [0, -1, 0], "normal": [0, 1, 0]})
    return scene


class PictureTest(GlintTest):
    def setUp(self):
        super().setUp()
        self.write("cube.obj", CUBE)

    def alphas(self, name):
        """Of a TGA file, as rows. Its packets are runs of one pixel, or lists of pixels."""
        data = self.read(name)
        width, height = struct.unpack_from("<2H", data, 12)
        values, at = [], 18
        while len(values) < width * height:
            count, is_run = data[at] % 128 + 1, data[at] >= 128
            end = at + 1 + 4 * (1 if is_run else count)
            values += list(data[at + 4:end:4]) * (count if is_run else 1)
            at = end
        return [values[start:start + width] for start in range(0, len(values), width)]

    def test_a_denoised_crop_has_the_pixels_of_the_whole(self):
        self.write("a.json", noisy_scene())
        for more in ([], ["--noise", 0.05, "--spp", 96]):
            self.glint("a.json", "-o", "whole.pfm", *more)
            self.glint("a.json", "-o", "part.pfm", "--crop", "37,41,20x9", "--threads", 1, *more)
            self.assertEqual(self.pixels("part.pfm"), [row[37:57] for row in self.pixels("whole.pfm")[41:50]])

    def test_a_time_limit_gives_the_pixels_of_its_samples(self):
        self.write("a.json", noisy_scene())
        for denoise in ("true", "false"):
            words = ["a.json", "--set", f"/render/denoise={denoise}"]
            done = self.glint(*words, "--time-limit", 0.3, "-o", "timed.pfm", "--stats", "-")
            self.glint(*words, "--spp", strict_json(done.stdout)["samples"], "-o", "counted.pfm")
            self.assertEqual(self.read("timed.pfm"), self.read("counted.pfm"))
        done = self.glint("a.json", "--time-limit", 1000, "--spp", 5, "--stats", "-")
        self.assertEqual(strict_json(done.stdout)["samples"], 5)

    def test_a_photo_is_the_same_at_any_scale(self):
        vertices, faces = CUBE.split("f", 1)
        self.write("tiny.obj", vertices.replace("1", "0.001").replace("2", "0.002") + "f" + faces)
        self.glint("cube.obj", "tiny.obj", "--photo", *SMALL, "--color", "red", "--format", "ppm")
        self.glint("compare", "cube.ppm", "tiny.ppm", "--min-psnr", 35)
        rows = self.pixels("cube.ppm")
        self.assertGreater(rows[24][32][0], 2 * rows[24][32][1])
        self.assertGreater(min(rows[0][0]), 200)

    def test_faint_shadows_show_on_paper_that_is_too_saturated_for_the_tone_map(self):
        self.glint("cube.obj", "--photo", *SMALL, "--color", "blue", "--background", "red", "-o", "a.ppm")
        self.assertEqual(self.pixels("a.ppm")[0][0], (226, 0, 0))
        self.glint("cube.obj", "--photo", *SMALL, "--color", "blue", "--background", "#e20000", "-o", "b.ppm")
        self.glint("compare", "a.ppm", "b.ppm", "--min-psnr", 35)

    def test_a_floor_s_shadow_goes_into_alpha_and_spares_the_corners(self):
        for integrator in ("whitted", "path"):
            words = ["cube.obj", *SMALL, "--transparent", "--integrator", integrator]
            self.glint(*words, "--floor", "-o", "floor.tga")
            self.glint(*words, "-o", "bare.tga")
            floor, bare = (self.alphas(name) for name in ("floor.tga", "bare.tga"))
            half_clear = [sum(8 < alpha < 248 for row in rows for alpha in row) for rows in (floor, bare)]
            self.assertGreater(half_clear[0], half_clear[1] + 50)
            self.assertEqual([floor[y][x] for y in (0, -1) for x in (0, -1)], [0] * 4)

    def test_a_photo_s_passes_are_lit_know_metal_and_leave_out_the_floor(self):
        gold = (1, 0.75, 0.25)
        self.write("a.json", {"version": 1, "objects": [
            {"type": "sphere", "center": [x, 0, 0], "radius": 1, "material": material} for x, material in (
                (-1, {"kd": 0.5, "ks": 0.3}), (1, {"model": "ggx", "kd": gold, "metallic": 1}))]})
        words = ["a.json", "--size", "32x24", "--spp", 1, "--photo", "--pass", "id,albedo,diffuse,specular"]
        self.glint(*words, "-o", "path.pfm")
        self.glint(*words, "-o", "whitted.pfm", "--integrator", "whitted")
        self.assertEqual({pixel[0] for row in self.pixels("path.id.pfm") for pixel in row}, {0, 1, 2})
        self.assertEqual({pixel for row in self.pixels("path.albedo.pfm") for pixel in row},
                         {(0, 0, 0), (0.5, 0.5, 0.5), gold})
        for name in ("diffuse", "specular"):
            self.assertGreater(max(max(row) for row in self.pixels(f"path.{name}.pfm"))[0], 0.05)
        self.glint("compare", "path.diffuse.pfm", "whitted.diffuse.pfm", "--min-psnr", 30)

    def test_a_background_is_a_colour_or_a_panorama(self):
        self.write("sky.ppm", b"P6\n2 1\n255\n" + bytes([0, 255, 0] * 2))
        for background, corner in (("#336699", (0x33, 0x66, 0x99)), ("sky.ppm", (0, 255, 0))):
            self.glint("cube.obj", *SMALL, "--background", background, "-o", "a.ppm")
            self.assertEqual(self.pixels("a.ppm")[0][0], corner)
        self.assert_refused(["cube.obj", "--color", "rde"], "--color", "rde")

    def test_edges_follow_creases_and_silhouettes_but_not_a_face_s_diagonal(self):
        self.glint("cube.obj", "--size", "96x96", "--view", "45,0", "--edges", "-o", "a.pfm",
                   "--background", "white", "--color", "white", "--set", "/lights=[]", "--set", "/ambient=1")
        dark = "".join("#" if pixel[0] < 0.7 else "." for pixel in self.pixels("a.pfm")[40])
        self.assertRegex(dark, r"^\.*#{1,3}\.+#{1,3}\.+#{1,3}\.*$")

    def test_each_of_several_views_equals_that_view_alone(self):
        for look in ([], ["--photo"], ["--floor", "--edges"]):
            self.glint("cube.obj", *SMALL, *look, "--views", "front,iso")
            for view in ("front", "iso"):
                self.glint("cube.obj", *SMALL, *look, "--view", view, "-o", "one.png")
                self.assertEqual(self.read(f"cube.{view}.png"), self.read("one.png"))
        self.assert_refused(["cube.obj", *SMALL, "--view", "top", "--view", "iso"], "--views")

    def test_a_sheet_holds_each_view_whole(self):
        self.glint("cube.obj", *SMALL, "--views", "front,top,iso", "--sheet", "-o", "sheet.ppm")
        self.assertEqual(self.files(), ["cube.obj", "sheet.ppm"])
        for view in ("front", "top", "iso"):
            self.glint("cube.obj", *SMALL, "--view", view, "-o", "one.ppm")
            for row in self.pixels("one.ppm"):
                self.assertIn(bytes(level for pixel in row for level in pixel), self.read("sheet.ppm"))

    def test_frames_go_into_one_looping_file(self):
        self.write("a.json", moving_ball_scene())
        self.glint("a.json", "--frames", 1, "-o", "first_#.png")
        for name in ("a.gif", "a.apng", "a.webp"):
            self.glint("a.json", "--frames", "all", "-o", name)
        self.assertEqual(self.files(), ["a.apng", "a.gif", "a.json", "a.webp", "cube.obj", "first_1.png"])
        self.assertEqual(dict(png_chunks(self.read("a.apng")))[b"acTL"], struct.pack(">2I", 5, 0))
        self.glint("compare", "a.apng", "first_1.png", "--picture-only")
        self.assertIn(b"NETSCAPE2.0", self.read("a.gif"))
        self.glint("compare", "a.gif", "first_1.png", "--max-diff", 4, "--picture-only")
        self.assertEqual(self.read("a.webp").count(b"ANMF"), 5)

    def test_a_still_webp_has_the_pixels_of_the_png(self):
        for name in ("a.webp", "a.png"):
            self.glint("cube.obj", *SMALL, "--transparent", "-o", name)
        self.glint("compare", "a.webp", "a.png")
