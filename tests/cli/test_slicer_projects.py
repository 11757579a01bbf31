"""3MF archives as Bambu Studio, OrcaSlicer and PrusaSlicer save them."""
import json
import random

from exported import BLACK, BLUE, CORNERS, CUBE, GREEN, RED, ModelTest, zip_of

COLORS = ["#FF0000", "#00FF00", "#0000FFFF"]
FROM_ABOVE = {"look": (0, -1, 0), "size": "4x1", "center": (2, 0, -0.5)}


def squares(places, paint=""):
    """A mesh of unit squares along x."""
    vertices = "".join(f'<vertex x="{at + x}" y="{y}" z="0"/>' for at in places for y in (0, 1)
                       for x in (0, 1))
    triangles = "".join(f'<triangle v1="{4 * i + a}" v2="{4 * i + b}" v3="{4 * i + c}" {paint}/>'
                        for i in range(len(places)) for a, b, c in ((0, 1, 2), (3, 2, 1)))
    return f"<mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh>"


def moved(tag, number, x=0, y=0, more=""):
    return f'<{tag} objectid="{number}" transform="1 0 0 0 1 0 0 0 1 {x} {y} 0" {more}/>'


def model(objects, items="", program="BambuStudio-01.10.00.00"):
    resources = "".join(f'<object id="{number}">{body}</object>' for number, body in objects.items())
    return (f'<model unit="millimeter"><metadata name="Application">{program}</metadata>'
            f"<resources>{resources}</resources><build>{items}</build></model>")


def metadata(**values):
    return "".join(f'<metadata key="{key}" value="{value}"/>' for key, value in values.items())


def bambu_project():
    """Four parts of one mesh, and three plates, of which the first is empty."""
    parts = [("normal_part", {}), ("normal_part", {"extruder": 3}), ("modifier_part", {}),
             ("negative_part", {})]
    components = "".join(moved("component", 1, x, more='p:path="/3D/Objects/a.model"') for x in range(4))
    settings = f'<object id="2">{metadata(name="bracket", extruder=2)}' + "".join(
        f'<part id="1" subtype="{kind}">{metadata(name=kind, **more)}</part>' for kind, more in parts)
    settings += "</object><plate/>" + "".join(
        f"<plate><model_instance>{metadata(object_id=2, instance_id=i)}</model_instance></plate>"
        for i in (0, 1))
    return {"3D/3dmodel.model": model({2: f"<components>{components}</components>"},
                                      moved("item", 2) + moved("item", 2, 2)),
            "3D/Objects/a.model": model({1: squares([0])}),
            "Metadata/model_settings.config": f"<config>{settings}</config>",
            "Metadata/project_settings.config": json.dumps({"filament_colour": COLORS})}


def prusa_project(version="2.9.0"):
    """Four volumes in one mesh, and a second instance on the third bed."""
    volumes = [{"volume_type": "ModelPart"}, {"extruder": 3}, {"volume_type": "SupportBlocker"},
               {"modifier": 1}]
    settings = "".join(f'<volume firstid="{2 * i}" lastid="{2 * i + 1}">{metadata(**volume)}</volume>'
                       for i, volume in enumerate(volumes))
    objects = {1: squares(range(4)), 2: '<components><component objectid="1"/></components>'}
    return {"3D/3dmodel.model": model(objects, moved("item", 1) + moved("item", 2, 0, 310),
                                      f"PrusaSlicer-{version}"),
            "Metadata/Slic3r_PE_model.config":
                f'<config><object id="1">{metadata(extruder=2)}{settings}</object></config>',
            "Metadata/Slic3r_PE.config": '; bed_shape = 0x0,250x0,250x210,0x210\n'
                                         '; extruder_colour = "";#00FF00;""\n'
                                         "; filament_colour = #FF0000;#FFFFFF;#0000FF\n"}


class SlicerProjectsTest(ModelTest):
    def test_parts_have_their_filaments_and_only_printed_ones_show(self):
        for files in (bambu_project(), prusa_project()):
            self.write("a.3mf", zip_of(files))
            self.assert_colors(self.look("a.3mf", "--strict", **FROM_ABOVE)[0], [GREEN, BLUE, BLACK, BLACK])
            self.assertEqual(self.facts("a.3mf")["objects"], 2)

    def test_a_plate_is_chosen_by_an_option_or_a_key(self):
        self.write("a.3mf", zip_of(bambu_project()))
        self.assertRegex(self.glint("check", "a.3mf").stdout, "plates +3")
        for row in (self.look("a.3mf", "--plate", 3, **FROM_ABOVE),
                    self.look("a.3mf", plate=3, **FROM_ABOVE)):
            self.assert_colors(row[0], [BLACK, BLACK, GREEN, BLUE])
        self.assert_refused(["check", "a.3mf", "--plate", 1], "plate 1 is empty")
        self.assert_refused(["check", "a.3mf", "--plate", 4], "no plate 4; the last is 3")
        self.write("a.3mf", zip_of(prusa_project()))
        self.assertEqual(self.facts("a.3mf", "--plate", 3)["bounds"]["max"], [2, 0, -310])
        self.assertEqual(self.facts(self.write("a.3mf", zip_of(prusa_project("2.7.4"))))["objects"], 4)

    def test_lettering_that_is_sunk_flush_shows(self):
        vertices = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>' for x, y, z in CORNERS)
        triangles = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in CUBE)
        parts = ('<component objectid="1" transform="4 0 0 0 1 0 0 0 3 0 0 0"/>'
                 '<component objectid="1" transform="1 0 0 0 1 0 0 0 1 1 0 2"/>')
        objects = {1: f"<mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh>",
                   2: f"<components>{parts}</components>"}
        self.write("a.3mf", zip_of({**bambu_project(), "3D/3dmodel.model": model(objects, moved("item", 2))}))
        self.assert_colors(self.look("a.3mf", **FROM_ABOVE)[0], [GREEN, BLUE, GREEN, GREEN])

    def painted(self, paint, points):
        """The colours at these places of the triangle (0, 0), (1, 0), (0, 1)."""
        colors = COLORS + ["#000000"] * 14 + ["#00FF00"]
        settings = json.dumps({"filament_colour": colors})
        self.write("a.3mf", zip_of({"3D/3dmodel.model": model({1: squares([0], paint)}, moved("item", 1)),
                                    "Metadata/project_settings.config": settings}))
        rows = self.look("a.3mf", look=(0, -1, 0), center=(0.5, 0, -0.5), size="20x20")
        return [rows[19 - int(20 * y)][int(20 * x)] for x, y in points]

    def test_paint_cuts_triangles_as_the_slicers_do(self):
        corners, middle = [(0.1, 0.05), (0.8, 0.05), (0.05, 0.8)], (0.35, 0.35)
        for name in ("paint_color", "slic3rpe:mmu_segmentation"):
            for code, points, colors in (
                    ("8", corners, [GREEN] * 3), ("0C", corners, [BLUE] * 3),
                    ("80C1", corners[1:], [GREEN, BLUE]), ("80C5", corners[::2], [BLUE, GREEN]),
                    ("80C02", [corners[0], (0.5, 0.1), corners[2]], [GREEN, BLUE, RED]),
                    ("80C403", [*corners, middle], [GREEN, BLUE, RED, RED]),
                    ("00080C13", [corners[0], (0.2, 0.37), (0.42, 0.45)], [RED, BLUE, GREEN])):
                with self.subTest(code):
                    self.assert_colors(self.painted(f'{name}="{code}"', points), colors)
        for paint in ('paint_color="0FC"', 'slic3rpe:mmu_segmentation="01EC"'):
            self.assert_colors(self.painted(paint, [middle]), [GREEN])
        for code in ("83", "x", "1" * 200):
            self.assert_colors(self.painted(f'paint_color="{code}"', [middle]), [RED])
            self.assertIn("paint of a triangle is damaged", self.warnings)

    def test_damaged_settings_never_crash(self):
        chance = random.Random(2)
        for number in range(60):
            files = chance.choice([bambu_project, prusa_project])()
            name = chance.choice([name for name in files if name.startswith("Metadata")])
            text = files[name]
            at = chance.choice([i for i, letter in enumerate(text) if letter.isdigit()])
            files[name] = text[:at] + chance.choice(["", "-1", "4294967295", "1e99", "nan", '"',
                                                     "7"]) + text[at + 1:]
            self.write(f"in/{number}.3mf", zip_of(files))
        report = json.loads(self.glint("check", "in", "--json", "--strict", status=2).stdout)
        self.assertEqual(len(report["scenes"]), 60)
        for scene in report["scenes"]:
            self.assertTrue(scene["pass"] or scene["error"].startswith(scene["file"]), scene)
