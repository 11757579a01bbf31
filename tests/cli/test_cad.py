"""STEP and IGES. The files are written here, and so owe nothing to the library that reads them."""
import math
import random
import sys
import unittest

from harness import BUILD, PROJECT, GlintTest, strict_json

sys.path.insert(0, str(PROJECT / "tools"))
from make_assembly import Step, pulley_block  # noqa: E402

HEAD_ON = ["--view", "front", "--same-scale", "--spp", 1]


def tube(inches=False, name="tube"):
    """Radii of 4 and 10, from z = 0 to 30."""
    step = Step(inches)
    step.part(name, step.turned((4, 0), (10, 0), (10, 30), (4, 30)))
    return step.text()


def iges_patch():
    """A bilinear spline surface of 2 by 1 inches in the plane y = 0, in red."""
    data = "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,", "0,0,0,2,0,0,0,0,1,2,0,1,0,1,0,1;"
    sections = {
        "S": [""],
        "G": [
            "1H,,1H;,1Hp,1Hp,1Hs,1Hs,32,38,6,308,15,1Hp,1.,1,4HINCH,1,0.,",
            "15H20200101.000000,0.0001,2.,,,11,0;",
        ],
        "D": [
            "".join(f"{field:>8}" for field in fields)
            for fields in ((128, 1, 0, 0, 0, 0, 0, 0, "00000000"), (128, 0, 2, 2, 0, "", "", "", 0))
        ],
        "P": [f"{line:<64}{1:>8}" for line in data],
        "T": ["S      1G      2D      2P      2"],
    }
    return "".join(
        f"{line:<72}{letter}{number + 1:>7}\n"
        for letter, lines in sections.items()
        for number, line in enumerate(lines)
    )


def assembly_of(file):
    step = Step()
    part = step.product("far", f"SHAPE_REPRESENTATION('far',({step.frame()}),{step.space})")
    kind = step.add("DOCUMENT_TYPE('')")
    document = step.add(f"DOCUMENT_FILE('{file}','',$,{kind},'',$)")
    reference = step.add(f"APPLIED_DOCUMENT_REFERENCE({document},'',({part[0]}))")
    step.add("ROLE_ASSOCIATION(%s,%s)" % (step.add("OBJECT_ROLE('mandatory',$)"), reference))
    step.assembly("both", [(part, step.frame()), (part, step.frame((50, 0, 0)))])
    return step.text()


@unittest.skipUnless((BUILD / "libexec/glint/glint-cad-reader").exists(), "built without Open CASCADE")
class Cad(GlintTest):
    def checked(self, *words):
        return strict_json(self.glint("check", "--json", "--strict", *words).stdout)["scenes"][0]

    def assert_bounds(self, bounds, low, high):
        for found, wanted in zip(bounds["min"] + bounds["max"], [*low, *high]):
            self.assertAlmostEqual(found, wanted, delta=1e-5 * math.dist(low, high))

    def test_lengths_become_millimetres(self):
        for inches, size in ((False, 1), (True, 25.4)):
            scene = self.checked(self.write("tube.STP", tube(inches)))
            self.assertEqual(scene["unit"], "mm")
            self.assert_bounds(
                scene["bounds"], [-10 * size, -10 * size, 0], [10 * size, 10 * size, 30 * size]
            )

    def test_z_is_up_and_normals_are_those_of_the_surface(self):
        self.glint(
            self.write("tube.step", tube()), *HEAD_ON, "--size", "90x100", "--pass", "normal", "-o", "a.pfm"
        )
        for x, normal in enumerate(self.pixels("a.normal.pfm")[50]):
            across = (x + 0.5 - 45) / 30
            if abs(across) < 0.95:
                self.assertLess(math.dist(normal, (across, -math.sqrt(1 - across**2), 0)), 0.004)
            self.assertEqual(any(normal), abs(across) < 1)

    def test_no_facet_shows_at_any_size(self):
        self.write("tube.step", tube())
        for side in (100, 6000):
            # A strip along the top of the rim.
            width, top, radius = min(side, 1200), int(0.05 * side) - 2, 0.45 * side
            left = (side - width) // 2
            self.glint(
                "tube.step",
                "--view",
                "top",
                "--same-scale",
                "--spp",
                1,
                "--size",
                f"{side}x{side}",
                "--crop",
                f"{left},{top},{width}x25",
                "--pass",
                "id",
                "-o",
                "a.pfm",
            )
            for y, row in enumerate(self.pixels("a.id.pfm")):
                for x, pixel in enumerate(row):
                    beyond = math.hypot(left + x + 0.5 - side / 2, top + y + 0.5 - side / 2) - radius
                    if abs(beyond) > 0.6:
                        self.assertEqual(pixel[0] > 0, beyond < 0)

    def test_a_plate_with_many_holes_keeps_each(self):
        step = Step()
        holes = [(4.0 + 4 * (i % 12), 4.0 + 4 * (i // 12), 0.8 + i / 200) for i in range(144)]
        step.part("plate", step.plate(3, [(0, 0), (52, 0), (52, 52), (0, 52)], {}, holes))
        self.write("a.step", step.text())
        self.glint("a.step", "--view", "top", "--same-scale", "--size", "200x200", "--spp", 1, "--strict",
                   "--pass", "position", "-o", "a.pfm")
        pixel = 52 / 180
        for row, points in enumerate(self.pixels("a.position.pfm")[10:190]):
            for column, point in enumerate(points[10:190]):
                x, y = (column + 0.5) * pixel, 52 - (row + 0.5) * pixel
                hole = holes[min(max(round(x / 4), 1), 12) - 1 + 12 * (min(max(round(y / 4), 1), 12) - 1)]
                beyond = math.dist((x, y), hole[:2]) - hole[2]
                if abs(beyond) > pixel / 2:
                    self.assertAlmostEqual(point[2], 3 if beyond > 0 else 0, delta=1e-3)

    def test_tree_names_instances_and_colours(self):
        self.assertEqual((PROJECT / "scenes/assets/pulley-block.step").read_text(), pulley_block())
        file = self.write("block.step", pulley_block())
        parts = self.checked(file)["parts"]
        self.assertEqual(
            [part["path"].removeprefix("pulley block/") for part in parts],
            ["base", "cheek", "cheek", "wheel/sheave", "wheel/bush", "wheel/bush", "axle", "collar"]
            + ["screw"] * 4,
        )
        self.assert_bounds(parts[3]["bounds"], [-31, -10, 17], [31, 10, 79])
        self.assert_bounds(parts[5]["bounds"], [-11, 1, 37], [11, 13, 59])
        self.assertIn("7 in 12 instances", self.glint("check", file).stdout)

    def test_a_face_may_have_another_colour_than_its_part(self):
        step = Step()
        faces = step.turned((0, 0), (10, 0), (10, 10), (10, 20), (0, 20))
        step.paint(faces[2], (0.5, 0, 0))
        step.part(r"St\X2\00FC\X0\ck", faces, (0, 0, 1))
        self.assertEqual(self.checked(self.write("a.step", step.text()))["parts"][0]["name"], "Stück")
        self.glint("a.step", *HEAD_ON, "--size", "20x20", "--pass", "albedo", "-o", "a.pfm")
        albedo = self.pixels("a.albedo.pfm")
        self.assertLess(math.dist(albedo[5][10], (0.214, 0, 0)), 1e-3)
        self.assertLess(math.dist(albedo[15][10], (0, 0, 1)), 1e-3)

    def test_edges_are_those_of_the_solid(self):
        step = Step()
        step.part("a", step.turned((0, 0), (10, 0), (10, 10), (10, 20), (0, 20)), (1, 1, 1))
        self.glint(self.write("a.step", step.text()), *HEAD_ON, "--size", "61x61", "--edges", "-o", "a.pfm")
        picture = self.pixels("a.pfm")
        self.assertLess(picture[30][30][0], 0.1 * picture[20][30][0])
        self.assertGreater(min(pixel[0] for pixel in picture[20][10:51]), 0.15)

    def test_iges(self):
        scene = self.checked(self.write("patch.igs", iges_patch()))
        self.assert_bounds(scene["bounds"], [0, 0, 0], [50.8, 0, 25.4])
        self.glint("patch.igs", *HEAD_ON, "--size", "20x10", "--pass", "albedo", "-o", "a.pfm")
        self.assertEqual(self.pixels("a.albedo.pfm")[5][10], (1, 0, 0))

    def test_parts_in_other_files_pass_the_gate(self):
        self.write("in/tube.step", tube())
        self.assert_bounds(
            self.checked(self.write("in/a.step", assembly_of("tube.step")))["bounds"],
            [-10, -10, 0],
            [60, 10, 30],
        )
        self.write("private.step", tube())
        (self.folder / "in/link.step").symlink_to("../private.step")
        for name in ("../private.step", self.folder / "private.step", "link.step", "missing.step"):
            self.assert_refused([self.write("in/a.step", assembly_of(name))], "in/a.step", str(name))

    def test_saved_in_other_ways(self):
        for name, text in (("a.step", tube()), ("a.iges", iges_patch())):
            wanted = self.checked(self.write(name, text))
            for saved in (
                text.replace("\n", "\r\n").encode("utf-8-sig"),
                text.encode("utf-16"),
                text.replace("\n", "\r"),
            ):
                self.assertEqual(self.checked(self.write(name, saved)), wanted)

    def test_damage_is_an_error(self):
        text = tube()
        self.assert_refused([self.write("a.step", text[:2000])], "a.step:", "cut short")
        self.assert_refused([self.write("a.step", "solid a\n")], "a.step:1", "not a STEP file")
        self.assert_refused(
            [self.write("a.step", text.replace("CIRCLE('',", "CIRCLE(('',", 1))], "a.step", "damaged"
        )
        without_edges = "".join(line for line in text.splitlines(True) if "EDGE_CURVE" not in line)
        self.assert_refused([self.write("a.step", without_edges)], "a.step", "damaged")
        self.assert_refused([self.write("a.iges", iges_patch()[:400])], "a.iges", "cut short")
        self.assertEqual(self.files(), ["a.iges", "a.step"])

    def test_changed_digits_never_crash_glint(self):
        dice, text = random.Random(1), tube()
        digits = [i for i, letter in enumerate(text) if letter.isdigit()]
        for number in range(12):
            at = dice.choice(digits)
            self.write(f"all/{number}.step", text[:at] + dice.choice("0123456789") + text[at + 1:])
        self.write("all/empty.step", "")
        self.assertEqual(
            len(strict_json(self.glint("check", "--json", "all", status=2).stdout)["scenes"]), 13
        )
