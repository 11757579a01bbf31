"""The quirks of meshes, clouds and glTF files."""
import json
import math
import random
import struct

from exported import BLACK, BLUE, CORNERS, GREEN, RED, SIDES, ModelTest, binary_stl
from gltf_models import waving_flag
from harness import PROJECT

AXES = [(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1)]


def spire(axis, lift=0):
    """A pyramid on its base."""
    points = [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0), (0, 0, 5)]
    text = "".join("v {} {} {}\n".format(*((x, y, z + lift) if axis == "z" else (y, z + lift, x)))
                   for x, y, z in points)
    return text + "f 4 3 2 1\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n"


def ply(elements):
    """Binary, from (name, type, properties, rows)."""
    header, body = "ply\nformat binary_little_endian 1.0\n", b""
    for name, kind, properties, rows in elements:
        header += f"element {name} {len(rows)}\n" + "".join(f"property {kind} {p}\n"
                                                            for p in properties.split())
        body += b"".join(struct.pack(f"<{len(row)}{'f' if kind == 'float' else 'I'}", *row) for row in rows)
    return (header + "end_header\n").encode() + body


def gaussians(splats):
    """Red ones, from (centre, deviations, opacity, quaternion)."""
    names = "x y z f_dc_0 f_dc_1 f_dc_2 opacity scale_0 scale_1 scale_2 rot_0 rot_1 rot_2 rot_3"
    return ply([("vertex", "float", names,
                 [(*at, 2, -2, -2, math.log(alpha / (1 - alpha)), *map(math.log, size), *turn)
                  for at, size, alpha, turn in splats])])


class UpTest(ModelTest):
    def test_a_direct_model_stands_up_and_check_says_why(self):
        self.write("a.stl", binary_stl())
        self.assertRegex(self.glint("check", "a.stl").stdout, "up +z, as usual for STL")
        self.assertEqual(self.facts("a.stl", "--up", "-y")["up"], "-y")
        for text, axis in ((spire("z"), "z"), (spire("y"), "y"), (spire("z", 3), "z"),
                           ("# Blender 3.4.1\n" + spire("z", 3), "y"),
                           ("# Blender 3.4.1\n" + spire("z"), "z")):
            self.assertEqual(self.facts(self.write("a.obj", text))["up"], axis, text)
        for name, words in (("own.ppm", []), ("asked.ppm", ["--up", "z"])):
            self.glint("a.stl", "--size", 8, "-o", name, *words)
        self.assertEqual(self.pixels("own.ppm"), self.pixels("asked.ppm"))

    def test_a_survey_has_z_up(self):
        land = [(x, y, 9 + math.sin(x / 9) * math.sin(y / 7) + x / 9) for x in range(1, 73)
                for y in range(1, 73)]
        for points, axis in ((land, "z"), ([(x, z, y) for x, y, z in land], "y"),
                             ([(x + 5e5, y + 4e6, 300 + x * y) for x in (1, 2) for y in (1, 2)], "z")):
            self.write("a.xyz", "".join("{} {} {}\n".format(*point) for point in points))
            self.assertEqual(self.facts("a.xyz")["up"], axis)

    def test_nothing_turns_in_a_scene(self):
        self.write("a.obj", spire("z"))
        facts = self.facts(self.write("a.json",
                                      {"version": 1, "objects": [{"type": "mesh", "file": "a.obj"}]}))
        self.assertEqual((facts["up"], facts["bounds"]["max"]), ("y", [1, 1, 5]))


class MeshTest(ModelTest):
    def test_of_twin_faces_the_one_that_faces_the_ray_shows(self):
        self.write("m.mtl", "newmtl front\nillum 1\nKd 1 0 0\nnewmtl back\nillum 1\nKd 0 0 1\n")
        ring = [(0.5 + math.cos(i * math.pi / 4), 0.5 + math.sin(i * math.pi / 4)) for i in range(8)]
        points = "".join(f"v {x} {y} {0.3 * x + 0.1 * y}\n" for x, y in ring + [(3, 0), (6, 0), (3, 3)])
        self.write("m.obj", points +
                   "usemtl back\nf 3 2 1 8 7 6 5 4\nusemtl front\nf 1 2 3 4 5 6 7 8\nf 9 10 11\n")
        for integrator in ("whitted", "path"):
            words = ["--integrator", integrator, "--pass", "albedo"]
            for look, center, color in ((-1, 0.5, RED), (1, 0.5, BLUE), (1, 3.6, RED)):
                self.look("m.obj", *words, look=(0, 0, look), center=(center, 0.6, 0), size="8x8")
                self.assert_colors(sum(self.pixels("look.albedo.pfm"), []), [color] * 64)

    def test_faces_that_only_lie_side_by_side_keep_both_sides(self):
        self.write("m.mtl", "newmtl a\nillum 1\nKd 1 0 0\nnewmtl b\nillum 1\nKd 1 0 0\n")
        text = "".join(f"v {x} {y} 0\n" for y in range(5) for x in range(5))
        for y in range(4):
            for x in range(4):
                corners = [1 + 5 * y + x + step for step in (0, 1, 6, 5)][::1 if (x + y) % 2 else -1]
                text += "usemtl {}\nf {} {} {} {}\n".format("ab"[(x + y) % 2], *corners)
        self.assert_colors(sum(self.look(self.write("m.obj", text), center=(2, 2, 0), height=4), []),
                           [RED] * 16)

    def test_stl_colours_in_both_conventions(self):
        magics = b"COLOR=\0\xff\0\xff"
        for header, words, colors in (
                (magics, (31, 31 << 10, 0x8000), (RED, BLUE, GREEN)),
                (b"", (0x8000 | 31, 0x8000 | 31 << 10, 0x8000 | 31 << 5), (BLUE, RED, GREEN)),
                (magics, (0x8000 | 31, 0x8000 | 31 << 10, 0x8000), (RED, BLUE, BLACK)),
                (magics, (0, 0, 0), (GREEN,) * 3), (b"", (0x2020, 0x2020, 0x2020), ((0.6,) * 3,) * 3)):
            self.write("a.stl", binary_stl([word for word in words for _ in range(4)], header))
            self.assert_colors([self.look("a.stl", look=look, size="1x1")[0][0] for look in AXES[::2]],
                               colors)

    def test_an_stl_count_may_be_too_high_only_for_a_closed_surface(self):
        for file in (binary_stl(count=13), binary_stl(count=36), binary_stl()[:-2]):
            facts = self.facts(self.write("a.stl", file))
            self.assertEqual((facts["primitives"]["triangles"], len(facts["warnings"])), (12, 1))
        for cut in (3, 50, 600):
            self.assert_refused(["check", self.write("a.stl", binary_stl()[:-cut])], "cut short")

    def test_off_colours_need_no_c_and_normals_are_none(self):
        faces = "".join("4 {} {} {} {}\n".format(*side) for side in SIDES)
        for more, color in (("255 0 0 255", RED), ("0 1.0 0", GREEN), ("0 0.6 0.8", (0.6,) * 3),
                            ("0 -1 0", (0.6,) * 3)):
            self.write("a.off", "OFF\n8 6 0\n" + "".join(f"{x} {y} {z} {more}\n" for x, y, z in CORNERS) +
                       faces)
            self.assert_colors(self.look("a.off", size="1x1")[0], [color])

    def test_vertices_alone_are_a_cloud(self):
        for name, text in (("a.obj", "v 0 0 0 1 0 0\nv 1 0 0 1 0 0\n"),
                           ("a.off", "OFF\n2 0 0\n0 0 0\n1 0 0\n")):
            self.assertEqual(self.facts(self.write(name, text))["primitives"]["points"], 2)

    def test_an_empty_cell_shifts_no_column(self):
        for separator in (",", ";", "\t", ", "):
            for line, column in ((0, 0), (0, 2), (1, 1), (3, 0), (2, 3), (0, 3)):
                rows = [[str(i), "1", "2", "900"] for i in (0, 5, 5, 7)]
                rows[line][column] = ""
                text = "".join(separator.join(row) + "\n" for row in [["x", "y", "z", "i"], *rows, [""] * 4])
                facts = self.facts(self.write("a.xyz", text))
                self.assertLess(max(facts["bounds"]["max"]), 8, text)
                self.assertLess(facts["bounds"]["max"][1], 2, text)
                self.assertEqual([f"a.xyz:{line + 2}:" in warning for warning in facts["warnings"]],
                                 [True] * (column < 3), text)
        self.assertEqual(self.facts(self.write("a.xyz", ",1,,2,3\n,4,,5,6\n"))["warnings"], [])


class GaussianTest(ModelTest):
    WALL = [((x / 9, y / 9, 0), (0.07, 0.07, 0.001), 0.9, (1, 0, 0, 0)) for x in range(10) for y in range(10)]

    def test_a_splat_hides_as_much_as_its_gaussian(self):
        for opacity in (0.2, 0.6, 0.95):
            self.write("a.ply", gaussians([((0.5, 0.5, 0), (0.3, 0.01, 0.12), opacity, (2, 2, 0, 0))]))
            area = sum(pixel[0] for row in self.look("a.ply", size="64x64") for pixel in row) / 64 ** 2
            depth = 2 * math.pi * 0.3 * 0.12 * sum(opacity ** k / k ** 2 for k in range(1, 200))
            self.assertAlmostEqual(area / depth, 1, delta=0.08)

    def test_strays_neither_show_nor_widen_the_bounds(self):
        chance, still = random.Random(1), (1, 0, 0, 0)
        strays = [([chance.uniform(-30, 30) for _ in range(3)], (0.07,) * 3, 0.99, still) for _ in range(12)]
        strays += [((0.5, 0.5, 0.3), (0.07,) * 3, 0.02, still), ((0.5, 0.5, 0.3), (3, 3, 3), 0.4, still)]
        clean = self.facts(self.write("a.ply", gaussians(self.WALL)))
        dirty = self.facts(self.write("a.ply", gaussians(strays + self.WALL)))
        self.assertEqual(dirty, clean)
        self.assert_colors(sum(self.look("a.ply"), []), [RED] * 16)

    def test_compressed_splats_take_the_ranges_of_their_chunks(self):
        ranges = " ".join(f"{end}_{kind}{axis}"
                          for kind, axes in (("", "xyz"), ("scale_", "xyz"), ("", "rgb"))
                          for end in ("min", "max") for axis in axes)
        chunks = [(x, 0, 0, x + 1, 1, 1, *[-9] * 3, *[math.log(0.1)] * 3, 0, 0, 0, *color)
                  for x, color in ((-0.25, RED), (0.25, BLUE))]
        middle, thin_in_y = 1024 << 21 | 512 << 11, 2047 << 21 | 2047
        quarter_about_x = 1023 << 20 | 512 << 10 | 512
        splats = [(middle, quarter_about_x, thin_in_y, 0xFFFFFFFF)] * 257
        names = "packed_position packed_rotation packed_scale packed_color"
        self.write("a.ply", ply([("chunk", "float", ranges, chunks), ("vertex", "uint", names, splats)]))
        rows = self.look("a.ply", "--strict")
        self.assert_colors(rows[1] + rows[0], [RED, RED, BLUE, BLUE] + [BLACK] * 4)
        self.write("a.ply", ply([("chunk", "float", ranges, chunks[:1]), ("vertex", "uint", names, splats)]))
        self.assert_refused(["check", "a.ply"], "too few")

    def test_damaged_files_never_crash(self):
        chance = random.Random(3)
        for seed in ("gaussians.ply", "compressed_gaussians.ply", "colors.stl", "cells.xyz"):
            for number in range(25):
                data = bytearray((PROJECT / "tests/fuzz/seeds" / seed).read_bytes())
                for _ in range(3):
                    data[-1 - chance.randrange(len(data) // 2)] = chance.choice(b"\0\x7f\xff,\n9")
                self.write(f"in/{number}.{seed}", bytes(data))
        for scene in json.loads(self.glint("check", "in", "--json", status=2).stdout)["scenes"]:
            self.assertTrue(scene["pass"] or scene["error"].startswith(scene["file"]), scene)


class GltfTest(ModelTest):
    def flag(self, name="a.gltf", **members):
        return self.write(name, {**json.loads(waving_flag()), **members})

    def test_a_camera_shapes_the_image_unless_it_is_replaced(self):
        for camera in ({"type": "perspective", "perspective": {"yfov": 1, "aspectRatio": 2.5}},
                       {"type": "orthographic", "orthographic": {"xmag": 5, "ymag": 2}}):
            self.flag(cameras=[camera], nodes=[{"mesh": 0}, {"camera": 0, "translation": [0, 0, 5]}])
            for words, size in (([], (1280, 512)), (["--view", "iso"], (1280, 720)), (["--size", 9], (9, 9))):
                facts = self.facts("a.gltf", *words)
                self.assertEqual((facts["width"], facts["height"]), size)

    def test_dim_lights_are_raised_together(self):
        def picture(intensity):
            lights = [{"type": "point", "intensity": intensity, "color": color}
                      for color in (RED, (0, 0.5, 0))]
            nodes = [{"translation": [1, 1, 4], "extensions": {"KHR_lights_punctual": {"light": i}}}
                     for i in (0, 1)]
            self.flag(nodes=[{"mesh": 0}, *nodes], extensions={"KHR_lights_punctual": {"lights": lights}})
            self.glint("a.gltf", "--size", 8, "--view", "front", "--set", "/ambient=0", "--background",
                       "black",
                       "-o", "a.pfm")
            return self.pixels("a.pfm")[4][2]

        red, green, _ = picture(1)
        self.assertGreater(red, 0.1)
        self.assertAlmostEqual(green / red, 0.5, delta=0.01)
        self.assert_colors([picture(0.001)], [(red, green, 0)])

    def test_vrm_is_gltf_and_an_old_avatar_is_turned_to_the_front(self):
        for extension, right in (("VRMC_vrm", 2), ("VRM", 0)):
            facts = self.facts(self.flag("a.vrm", extensions={extension: {}}, extensionsRequired=[extension]))
            self.assertEqual((facts["bounds"]["max"][0], facts["warnings"]), (right, []))
