"""The way in for Mitsuba's and pbrt's scenes: commands, folders, includes, -D, the gate, and bad input."""
import gzip
import json

from mitsuba_scenes import SQUARE, MitsubaTest, element, glow, plugin, scene, sensor, serialized

LAMP = plugin("shape", "rectangle", glow(), id="lamp")
DIMMER = plugin("shape", "rectangle", glow(element("rgb", name="radiance", value="$level")))
PBRT = """Film "rgb" "integer xresolution" 4 "integer yresolution" 4
Sampler "independent" "integer pixelsamples" 4
WorldBegin
Include "sky.pbrt"
"""
PBRT_SKY = 'LightSource "infinite" "rgb L" [0.25 0.25 0.25]\n'


def default(name, value):
    return element("default", name=name, value=value)


def include(name):
    return element("include", filename=name)


class WayIn(MitsubaTest):
    def test_the_first_default_counts_and_a_definition_wins(self):
        parts = (default("l", 9), default("level", 2), default("level", 3), sensor(), DIMMER)
        self.assertEqual(self.mean(*parts), 2)
        self.assertEqual(self.mean(*parts, options=("-D", "level=5", "--strict")), 5)
        self.assertEqual(self.mean(*parts, options=("-Dlevel=6",)), 6)
        self.assertIn("-D levle: has no effect", self.glint("check", "a.xml", "-D", "levle=1").stderr)
        self.assert_refused(["a.xml", "-D", "level"], "NAME=VALUE")
        self.assert_refused(["a.xml", "-D", "level=1", "-D", "level=2"], "twice")

    def test_resume_sees_the_definitions(self):
        self.write("a.xml", scene(sensor(), DIMMER))
        for level in (1, 2):
            self.glint("a.xml", "-D", f"level={level}", "-o", "a.pfm", "--resume")
            self.assertEqual(self.pixels("a.pfm")[0][0][0], level)

    def test_every_command(self):
        self.write("scenes/a.xml", scene(sensor(), LAMP))
        self.write("scenes/b.pbrt.gz", gzip.compress(PBRT.encode()))
        self.write("scenes/sky.pbrt", PBRT_SKY)
        self.glint("check", "scenes/a.xml", "scenes/b.pbrt.gz", "--strict")
        self.assertIn("lamp", self.glint("probe", "scenes/a.xml", 1, 1).stdout)
        self.glint("test", "scenes", "--update")
        self.glint("test", "scenes")
        self.write("scenes/a.xml", scene(sensor(), LAMP.replace("rectangle", "disk")))
        self.glint("test", "scenes", status=1)
        self.glint("-", "--input-format", "xml", "-o", "piped.pfm", input=scene(sensor(), LAMP))
        self.assertEqual(self.pixels("piped.pfm")[0][0], (1, 1, 1))

    def test_a_folder_skips_other_xml_and_included_parts(self):
        self.write(
            "in/a.xml",
            "<?xml version='1.0'?><!-- <b> -->" + scene(default("level", 1), include("parts/outer.xml")),
        )
        self.write("in/parts/outer.xml", scene(sensor(), include("parts/inner.xml")))
        self.write("in/parts/inner.xml", scene(DIMMER))
        self.write("in/b.PBRT", PBRT)
        self.write("in/sky.pbrt", PBRT_SKY)
        self.write("in/pom.xml", '<project version="1"><!-- <scene version="3.0.0"> --></project>')
        self.write("in/nori.xml", "<scene><mesh/></scene>")
        self.write("in/torn.xml", "<a><b>")
        self.glint("in", "-o", "out")
        self.assertEqual(self.files("out"), ["a.png", "b.png"])
        self.assert_refused(["in/pom.xml"], "in/pom.xml:1:1", "not a Mitsuba scene")
        self.write("in/broken.xml", '<scene version="3.0.0">\n<shape')
        self.assert_refused(["check", "in"], "in/broken.xml:2:")

    def test_a_json_scene_includes_them_and_lies_over_them(self):
        sun = plugin("emitter", "directional", direction=[0, 0, -1], irradiance=3.14159265)
        self.write("in/a.xml", scene(sensor(), plugin("shape", "rectangle"), sun))
        self.write("in/b.pbrt", PBRT)
        self.write("in/sky.pbrt", PBRT_SKY)
        self.write(
            "in/over.json",
            {
                "version": 1,
                "include": ["b.pbrt", "a.xml"],
                "render": {"width": 2, "height": 2},
                "lights": [{"type": "directional", "direction": [0, 0, -1], "color": 2}],
            },
        )
        self.glint("in", "-o", "out", "--format", "pfm", "--spp", 256)
        self.assertEqual(self.files("out"), ["over.pfm"])
        self.assert_same(self.pixels("out/over.pfm"), [[(0.5 * (1 + 2 + 0.25),) * 3] * 2] * 2, 0.02)

    def test_they_read_only_what_a_model_may(self):
        self.write("private/part.xml", scene(LAMP))
        self.write("private/mesh", serialized([(SQUARE, [], [(0, 1, 2)])]))
        self.write("private/sky.pbrt", PBRT_SKY)
        self.write("up/b.pbrt", PBRT.replace("sky.pbrt", "../private/sky.pbrt"))
        self.write("up/c.json", {"version": 1, "include": "0.xml"})
        (self.folder / "up/link").symlink_to("../private")
        for number, part in enumerate(
            (
                include("../private/part.xml"),
                include(self.folder / "private/part.xml"),
                element("path", value="../private") + include("part.xml"),
                plugin("shape", "serialized", filename="link/mesh"),
            )
        ):
            self.write(f"up/{number}.xml", scene(sensor(), part))
        for name in self.files("up"):
            self.assert_refused(["check", f"up/{name}"], "cannot find", "--allow")
            self.glint("check", f"up/{name}", "--allow", "private")

    def test_an_output_does_not_replace_a_texture(self):
        self.glint(self.write("a.xml", scene(sensor(), LAMP)))
        self.write("a.xml", scene(sensor(), plugin("emitter", "envmap", filename="a.png")))
        self.assert_refused(["a.xml"], "a.png")

    def test_json_under_such_a_name_is_still_json(self):
        self.glint("check", self.write("a.xml", json.dumps({"version": 1, "objects": []})))


class BadMitsuba(MitsubaTest):
    def test_errors_have_their_places(self):
        self.write("cut", serialized([(SQUARE, [], [(0, 1, 4)])]))
        for text, *phrases in (
            ('  <shape type="sphere"><float name="radius" value="big"/></shape>', "a.xml:2:24", '"big"'),
            (plugin("shape", "sphere", radius=-1.0), "a.xml:2:22", "-1"),
            (plugin("shape", "sphere", radius="1"), "must be a <float>"),
            (plugin("shape", "sphere", element("ref", id="gone")), "a.xml:2:22", '"gone"'),
            (DIMMER, '"$level"', "-D"),
            (LAMP + LAMP, '"lamp" is taken'),
            ("<shape/>", "a.xml:2:1", '"type"'),
            (plugin("bsdf", "twosided", element("ref", id="a"), id="a"), "refers to itself"),
            (plugin("shape", "cube", plugin("bsdf", "dielectric", int_ior="jelly")), '"jelly"'),
            (plugin("shape", "serialized", filename="cut"), "a.xml:2:1", "cut: there is no vertex 4"),
            (sensor(size=(30000, 30000)), "limit"),
            ("<a>" * 500 + "</a>" * 500, "nest"),
            ("<shape", "bad XML"),
        ):
            self.assert_refused(["check", self.write("a.xml", scene(text))], *phrases)

    def test_cycles_and_bombs(self):
        self.write("b.xml", scene(include("a.xml")))
        self.assert_refused(
            ["check", self.write("a.xml", scene(include("b.xml")))], "b.xml:2:1", "a.xml -> b.xml -> a.xml"
        )
        self.assert_refused(["check", "."], "include cycle")
        self.write("a.xml", '<!DOCTYPE scene [\n <!ENTITY a "aa">]>' + scene())
        self.assert_refused(["check", "a.xml"], "a.xml:2:2", "entities")
        self.write(
            "a.xml", scene(default("n0", "x"), *(default(f"n{i + 1}", f"$n{i} " * 10) for i in range(20)))
        )
        self.assert_refused(["check", "a.xml"], "far larger")
        for level in range(20):
            self.write(f"{level}.xml", scene(include(f"{level + 1}.xml") * 10 * (level < 19)))
        self.assert_refused(["check", "0.xml"], "far larger")

    def test_nothing_is_dropped_in_silence(self):
        fog = plugin("medium", "homogeneous", name="interior")
        odd = [
            plugin("integrator", "path", guiding=True),
            plugin("shape", "heightfield"),
            plugin("emitter", "collimated"),
            plugin("shape", "cube", plugin("bsdf", "measured", filename="a.bsdf")),
            plugin("shape", "cube", fog),
            plugin("shape", "sphere", raduis=2.0),
            sensor(),
            "<unknown/>",
        ]
        self.write("a.xml", scene(sensor(), LAMP, *odd))
        warnings = self.glint("check", "a.xml").stderr
        for line in range(4, 4 + len(odd)):
            self.assertEqual(warnings.count(f"a.xml:{line}:"), 1, warnings)
        self.assert_refused(["check", "a.xml", "--strict"], "a.xml:")
