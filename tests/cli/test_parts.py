"""Parts by name, exploded views, sections, scales and dimensions."""
import collections
import json
import math
import random
import unittest

from gltf_models import waving_flag
from harness import BUILD, GlintTest, strict_json

SIDES = [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)]
RED, BLUE = (1, 0, 0), (0, 0, 1)


def cube(size=2, center=(0, 0, 0), sides=SIDES):
    """As OBJ."""
    corners = [
        [middle + size * ((i >> axis & 1) - 0.5) for axis, middle in enumerate(center)] for i in range(8)
    ]
    return "".join("v %r %r %r\n" % tuple(corner) for corner in corners) + "".join(
        "f %s\n" % " ".join(str(i - 8) for i in side) for side in sides
    )


def box(name, x, **more):
    return {
        "type": "box",
        "name": name,
        "min": [x - 1, -1, -1],
        "max": [x + 1, 1, 1],
        "material": "red",
        **more,
    }


def from_above(*objects, **more):
    """Five pixels a unit, from -8 to 8 along x and -4 to 4 along y."""
    return {
        "version": 1,
        "camera": {"type": "orthographic", "eye": [0, 0, 20], "look": [0, 0, -1], "height": 8},
        "render": {"width": 80, "height": 40, "samples": 1},
        "ambient": 1,
        "background": 0,
        "lights": [],
        "materials": [{"name": "red", "kd": RED}, {"name": "blue", "kd": BLUE}],
        "objects": list(objects),
        **more,
    }


def row_of_three(**more):
    return from_above(
        box("left", -3), {"type": "group", "name": "pair", "objects": [box("mid", 0), box("m[2]", 3)]}, **more
    )


class PartsTest(GlintTest):
    def parts(self, *words):
        return strict_json(self.glint("check", "--json", *words).stdout)["scenes"][0]["parts"]

    def row(self, *words):
        """The colours at x = -3, 0 and 3."""
        self.glint(*words, "-o", "a.pfm")
        return [self.pixels("a.pfm")[20][x] for x in (25, 40, 55)]


class Names(PartsTest):
    def test_check_lists_the_tree(self):
        self.write("a.json", row_of_three())
        self.assertEqual(
            self.parts("a.json")[2],
            {
                "name": "m[2]",
                "path": "pair/m[2]",
                "triangles": 12,
                "bounds": {"min": [2, -1, -1], "max": [4, 1, 1]},
            },
        )
        self.assertIn(
            "\n    left: 12 triangles\n    pair\n      mid: 12 triangles\n",
            self.glint("check", "a.json").stdout,
        )

    def test_patterns_match_names_paths_and_assemblies(self):
        self.write("a.json", row_of_three())
        for words, left in (
            (["--only", "pair"], ["mid", "m[2]"]),
            (["--only", "pair/mi?"], ["mid"]),
            (["--only", "m[2]", "--only", "l*"], ["left", "m[2]"]),
            (["--hide", "m*"], ["left"]),
            (["--only", "pair", "--hide", "*/mid"], ["m[2]"]),
        ):
            self.assertEqual([part["name"] for part in self.parts("a.json", *words)], left)

    def test_bad_choices_are_refused(self):
        self.write("a.json", row_of_three())
        self.assert_refused(
            ["a.json", "--hide", "lefft"], "--hide", 'no part matches "lefft"; the nearest: "left"'
        )
        self.assert_refused(["a.json", "--hide", "*"], "nothing is left")
        self.assert_refused(["a.json", "--paint", "left"], "GLOB=COLOUR")
        self.assert_refused(["a.json", "--section", "w"], "x, y or z")
        self.assert_refused(["a.json", "--section", "z=-5"], "leaves nothing", "from -1 to 1")
        self.assert_refused([self.write("b.json", row_of_three(only=["mid", "no"]))], "b.json:1:", "/only")

    def test_flags_and_keys_paint_and_ghost_alike(self):
        self.write("a.json", row_of_three())
        colors = self.row("a.json", "--paint", "pair=blue", "--paint", "mid=0,1,0", "--hide", "left")
        self.assertEqual(
            [[channel > 0.5 for channel in color] for color in colors],
            [[False, False, False], [False, True, False], [False, False, True]],
        )
        self.assertEqual(
            self.row(
                self.write("b.json", row_of_three(paint={"pair": "blue", "mid": [0, 1, 0]}, hide="left"))
            ),
            colors,
        )
        self.write(
            "c.json", from_above(box("lid", 0), box("in", 0, material="blue", transform=[{"scale": 0.5}]))
        )
        for integrator in ("whitted", "path"):
            seen = self.row(
                "c.json", "--ghost", "lid", "--integrator", integrator, "--background", "1", "--spp", 256
            )[1]
            self.assertTrue(0.1 < seen[0] < 0.4 and seen[2] > 0.4, seen)

    def test_groups_of_a_mesh_are_parts_with_ids_of_their_own(self):
        self.write("a.obj", "g a\n" + cube(2, (-3, 0, 0)) + "g b\n" + cube() + "g a\n" + cube(2, (3, 0, 0)))
        self.assertEqual(
            [(part["name"], part["triangles"]) for part in self.parts("a.obj")], [("a", 24), ("b", 12)]
        )
        self.write("a.json", from_above({"type": "mesh", "file": "a.obj"}))
        self.row("a.json", "--pass", "id")
        self.assertEqual([self.pixels("a.id.pfm")[20][x][0] for x in (25, 40, 55)], [1, 2, 1])
        self.assertEqual([any(color) for color in self.row("a.json", "--hide", "a")], [False, True, False])

    def test_explode_scales_the_distances_of_what_moves_too(self):
        keyframes = [
            {"frame": 1, "transform": [{"translate": [1, 0, 0]}]},
            {"frame": 2, "transform": [{"translate": [1, 2, 0]}]},
        ]
        self.write(
            "a.json", from_above(box("gone", 7), box("a", -3), box("b", 2, keyframes=keyframes), hide="gone")
        )
        self.assertEqual(
            [part["bounds"]["min"][0] for part in self.parts("a.json", "--explode", 0.5)], [-5.5, 3.5]
        )
        self.glint("a.json", "--explode", 0.5, "--frames", 2, "-o", "a.pfm")
        self.write("b.json", from_above(box("a", -4.5), box("b", 4.5, transform=[{"translate": [0, 2, 0]}])))
        self.glint("b.json", "-o", "b.pfm")
        self.assertEqual(self.pixels("a.0002.pfm"), self.pixels("b.pfm"))

    def test_a_model_that_plays_keeps_its_parts_hidden(self):
        self.write("flag.gltf", waving_flag())
        flag = {"type": "mesh", "file": "flag.gltf", "animation": "hoist"}
        self.write(
            "a.json",
            from_above(
                {**flag, "name": "a"}, {**flag, "name": "b", "transform": [{"translate": [-5, 0, 0]}]}
            ),
        )
        self.write("b.json", from_above(flag))
        self.glint("a.json", "--hide", "b", "--frames", 9, "-o", "a.pfm")
        self.glint("b.json", "--frames", 9, "-o", "b.pfm")
        self.assertEqual(self.pixels("a.0009.pfm"), self.pixels("b.0009.pfm"))


class Sections(PartsTest):
    def caps(self, scene, section="z"):
        """The area that lies in the plane z = 0, by colour. Nothing may be above it."""
        self.glint(self.write("a.json", scene), "--section", section, "--pass", "depth,normal", "-o", "a.pfm")
        areas = collections.Counter()
        for colors, depths, normals in zip(
            *(self.pixels(f"a{name}.pfm") for name in ("", ".depth", ".normal"))
        ):
            for color, depth, normal in zip(colors, depths, normals):
                self.assertFalse(0 < depth[0] < 19.99)
                if 0 < depth[0] < 20.01:
                    self.assertAlmostEqual(normal[2], 1, 4)
                    areas[color] += 1
        return {color: pixels / 25 for color, pixels in areas.items()}

    def model(self, text, **more):
        return {
            "type": "mesh",
            "file": self.write(f"{len(self.files())}.obj", text),
            "material": "red",
            **more,
        }

    def test_a_hollow_stays_open_and_each_part_keeps_its_colour(self):
        hollow = self.model(
            cube(6) + cube(4, sides=[side[::-1] for side in SIDES]), transform=[{"scale": [-1, 1, 1]}]
        )
        self.assertEqual(self.caps(from_above(hollow, box("core", 0, material="blue"))), {RED: 20, BLUE: 4})

    def test_shells_that_overlap_are_one_solid_and_a_part_inside_another_shows(self):
        self.assertEqual(self.caps(from_above(self.model(cube(4) + cube(4, (2, 1, 0))))), {RED: 26})
        self.assertEqual(
            self.caps(from_above(self.model(cube(6)), box("b", 0, material="blue"))), {RED: 32, BLUE: 4}
        )

    def test_holes_loose_faces_and_flipped_faces_do_not_spoil_the_cap(self):
        dice = random.Random(2)
        for _ in range(4):
            corners = [(3 * math.cos(math.tau * i / 40), 3 * math.sin(math.tau * i / 40)) for i in range(41)]
            text = ""
            for a, b in dice.sample(list(zip(corners, corners[1:])), 36):
                wall = [(*a, -1), (*b, -1), (*b, 2), (*a, 2)][:: dice.choice([1, -1])]
                text += "".join(
                    "v %f %f %f\n" % tuple(value + dice.uniform(0, 1e-4) for value in corner)
                    for corner in wall
                )
                text += "f -4 -3 -2 -1\n"
            self.assertAlmostEqual(
                self.caps(from_above(self.model(text)), "z=0")[RED], 9 * math.pi, delta=0.5
            )

    def test_a_solid_of_several_groups_is_capped_but_a_sheet_is_not(self):
        self.assertEqual(
            self.caps(
                from_above(
                    self.model("".join(f"g {i}\n" + cube(4, sides=[side]) for i, side in enumerate(SIDES)))
                )
            ),
            {RED: 16},
        )
        self.assertEqual(self.caps(from_above(self.model(cube(4, sides=SIDES[3:5])))), {})

    def test_a_face_in_the_plane_and_parts_beyond_it(self):
        scene = from_above(
            self.model(cube(2, (0, 0, -1)) + cube(4, (0, 0, 2))),
            box("b", 5, transform=[{"translate": [0, 0, 3]}]),
        )
        self.assertEqual(self.caps(scene, "z=0"), {RED: 4})

    def test_exact_solids_stay_exact(self):
        ball = {"type": "sphere", "center": [-4, 0, 1], "radius": 3, "material": "blue"}
        rod = {"type": "cylinder", "base": [4, 0, -2], "top": [4, 0, 2], "radius": 3, "material": "red"}
        drilled = {"type": "csg", "operation": "difference", "objects": [rod, box("hole", 4)]}
        for solid, area in ((rod, 9 * math.pi), (drilled, 9 * math.pi - 4)):
            areas = self.caps(from_above(ball, solid), "z=0")
            self.assertAlmostEqual(areas[BLUE], 8 * math.pi, delta=0.4)
            self.assertAlmostEqual(areas[RED], area, delta=0.4)

    def test_cut_glass_is_closed(self):
        glass = {"materials": [{"name": "red", "kt": 1, "absorption": 0.5}], "background": 1}
        for integrator in ("whitted", "path"):
            seen = self.row(
                self.write("a.json", from_above(self.model(cube(4)), **glass)),
                "--section",
                "z",
                "--integrator",
                integrator,
            )
            self.assertAlmostEqual(seen[1][0], math.exp(-1), 3)


class SeveralPictures(PartsTest):
    def width_of(self, name):
        return max(sum(pixel[0] > 0 for pixel in row) for row in self.pixels(name))

    def test_each_distinct_part_is_framed_alone_under_a_safe_name(self):
        self.write(
            "a.json", from_above(box("../x", -4), box("nut", 0), box("nut", 3), box("Nut", 6, max=[9, 1, 1]))
        )
        self.glint("a.json", "--each-part", "-o", "out/")
        self.assertEqual(self.files("out"), ["a..._x.png", "a.Nut-2.png", "a.nut.png"])
        self.glint(
            self.write("b.json", {"version": 1, "include": "a.json", "each_part": True}),
            "--sheet",
            "-o",
            "b.png",
        )
        self.assertIn("3 pictures", self.glint("a.json", "--each-part", "--sheet", "-o", "a.png").stdout)
        self.glint("compare", "a.png", "b.png")

    def test_same_scale_holds_across_inputs_views_and_units(self):
        self.write("big.obj", cube(4))
        self.write("small.obj", cube(1))
        self.write(
            "inch.json",
            {
                "version": 1,
                "unit": "cm",
                "objects": [{"type": "box", "min": [0, 0, 0], "max": [0.2, 0.1, 0.1]}],
            },
        )
        self.glint(
            "big.obj",
            "small.obj",
            "inch.json",
            "--same-scale",
            "--views",
            "front,top",
            "--size",
            "80x80",
            "--spp",
            1,
            "--pass",
            "id",
            "--format",
            "pfm",
            "-o",
            "out/",
        )
        for view in ("front", "top"):
            self.assertEqual(
                [self.width_of(f"out/{name}.{view}.id.pfm") for name in ("big", "small", "inch")],
                [72, 18, 36],
            )

    def test_dimensions_draw_the_sizes_and_their_unit(self):
        pictures = []
        for size, unit in ((2, "mm"), (4, "mm"), (2, "in")):
            self.glint(
                self.write("a.obj", cube(size)),
                "--dimensions",
                "--unit",
                unit,
                "--view",
                "front",
                "--same-scale",
                "--background",
                "white",
                "--size",
                "240x200",
                "--spp",
                1,
                "-o",
                "a.ppm",
            )
            pictures.append(self.pixels("a.ppm"))
        # The cube's lower edge is at row 174, and a line 13 pixels below that runs as far as the cube does.
        dark = [x for x, pixel in enumerate(pictures[0][186]) if pixel[0] < 220]
        self.assertEqual((min(dark), max(dark)), (45, 194))
        for other in pictures[1:]:
            self.assertEqual([row[:200] for row in other[:189]], [row[:200] for row in pictures[0][:189]])
            self.assertNotEqual(other[189:], pictures[0][189:])

    def test_every_variant_and_camera(self):
        model = json.loads(waving_flag())
        model["cameras"] = [{"type": "perspective", "perspective": {"yfov": 1, "znear": 0.1}}]
        model["nodes"] += [
            {"name": name, "camera": 0, "translation": [1, 1, z]} for name, z in (("near", 3), ("far", 9))
        ]
        model["extensions"]["KHR_materials_variants"]["variants"].append({"name": "plain"})
        small = [self.write("a.gltf", model), "--size", "16x16", "--format", "ppm"]
        self.glint(*small, "--variant", "all", "--camera", "all", "-o", "all/")
        self.assertEqual(len({self.read(f"all/{name}") for name in self.files("all")}), 4)
        for variant, camera, name in (("red", "far", "red.far"), ("plain", 0, "plain.near")):
            self.glint(*small, "--variant", variant, "--camera", camera, "-o", "one/")
            self.glint("compare", "one/a.ppm", f"all/a.{name}.ppm")
        self.assert_refused([*small, "--camera", "top"], 'there is no camera "top"', '"far" (1)')

    def test_files_of_one_name_are_labelled_with_their_folders(self):
        files = [self.write(f"both/{folder}/m.obj", cube()) for folder in ("left", "right")]
        small = ["--sheet", "--size", "200x8", "--spp", 1]
        self.glint(*files, *small, "-o", "files.png")
        self.glint("both", *small, "-o", "folder.png")
        self.glint("compare", "files.png", "folder.png")

    @unittest.skipUnless((BUILD / "libexec/glint/glint-font-reader").exists(), "built without Pango")
    def test_labels_in_other_scripts_are_not_boxes(self):
        def ink_of(name):
            self.glint(
                self.write(f"{name}.obj", cube()), "--sheet", "--size", "200x8", "--spp", 1, "-o", "a.bmp"
            )
            return self.read("a.bmp")

        # Missing glyphs would all be the same box, or one with its number in it, of about the same weight.
        blank = sum(ink_of("_"))
        for light, heavy in (("一", "鬱"), ("ー", "ボ"), ("이", "뷁"), ("ا", "ش"), ("ा", "झ"), ("เ", "ฒ")):
            self.assertGreater(blank - sum(ink_of(heavy * 4)), 1.5 * (blank - sum(ink_of(light * 4))), heavy)


class InContinuousIntegration(PartsTest):
    def test_views_are_tested_and_a_change_of_size_fails(self):
        words = [
            "test",
            self.write("a.obj", cube(1)),
            "--views",
            "front,iso",
            "--size",
            "24x24",
            "--max-flip",
            0.1,
        ]
        self.glint(*words, "--update")
        self.assertEqual(self.files("references"), ["a.front.png", "a.iso.png"])
        self.write("a.obj", cube(1.001, (5, 0, 0)))
        self.glint(*words)
        self.write("a.obj", cube(25.4))
        self.assertIn(
            "from 1 x 1 x 1 to 25.4 x 25.4 x 25.4, as between inches", self.glint(*words, status=1).stdout
        )
        self.glint(*words, "--update")
        self.glint(*words)

    def test_skip_unchanged_goes_by_content_and_options(self):
        for name in "abc":
            self.write(f"in/{name}.obj", cube())
        words = ["in", "--size", "16x16", "--skip-unchanged", "-o", "out/"]
        self.glint(*words)
        self.write("in/a.obj", cube())
        self.write("in/b.obj", cube(3))
        self.assertRegex(self.glint(*words).stdout, r"^out/b.png.*\n1 image rendered.*, 2 unchanged\n$")
        for more in (["--spp", 2], ["--pass", "id"], ["--sheet"]):
            self.assertNotIn("unchanged", self.glint(*words, *more).stdout)
            self.assertIn("0 images rendered", self.glint(*words, *more).stdout)
        (self.folder / "in/c.obj").rename(self.folder / "in/d.obj")
        self.assertNotIn("unchanged", self.glint(*words, "--sheet").stdout)

    def test_folders_pair_across_formats_but_lose_nothing(self):
        small = [self.write("a.obj", cube()), "--size", "16x16", "-o"]
        for name in ("out/a.ppm", "wanted/a.png"):
            (self.folder / name).parent.mkdir()
            self.glint(*small, name)
        self.assertIn("1 passed", self.glint("compare", "out", "wanted").stdout)
        self.glint(*small, "wanted/a.tga")
        self.glint("compare", "out", "wanted", status=1)

    def test_compare_names_the_usual_mistakes(self):
        dice = random.Random(3)
        blocks = [[[dice.randrange(10, 170) for _ in range(3)] for _ in range(12)] for _ in range(9)]

        def ppm(color):
            return b"P6 48 36 255\n" + bytes(
                round(value) for y in range(36) for x in range(48) for value in color(x, y)
            )

        def right(x, y):
            return blocks[y // 4 % 9][x // 4 % 12]

        def doubled(level):
            return 255 * (1.055 * (2 * ((level / 255 + 0.055) / 1.055) ** 2.4) ** (1 / 2.4) - 0.055)

        self.write("right.ppm", ppm(right))
        for color, cause in (
            (lambda x, y: right(x, 35 - y), "flipped vertically (upside down)"),
            (lambda x, y: right(47 - x, y), "flipped horizontally (left to right)"),
            (lambda x, y: right(x - 1, y + 3), "shifted 1 pixel right and 3 pixels up"),
            (lambda x, y: right(x, y)[::-1], "with its channels swapped to BGR"),
            (
                lambda x, y: [255 * (value / 255) ** 2.2 for value in right(x, y)],
                "with a gamma of 2.2 left out",
            ),
            (
                lambda x, y: map(doubled, right(x, y)),
                "with another exposure: 2 times the light, or +1.00 stops",
            ),
            (
                lambda x, y: right(x, 35 - y)[::-1],
                "flipped vertically (upside down), and with its channels swapped to BGR",
            ),
            (lambda x, y: right(x, y) if x > 9 else [0, 0, 0], None),
            (lambda x, y: [value + dice.randrange(-9, 10) for value in right(x, y)], None),
        ):
            report = strict_json(
                self.glint("compare", self.write("a.ppm", ppm(color)), "right.ppm", "--json", status=1).stdout
            )
            self.assertEqual(report["likely_cause"], cause and "it looks like the reference " + cause)
