"""What a pbrt scene means, against closed forms, and how a bad one is refused."""
import gzip
import math
import random
import re
import shutil
import struct
import zlib
from pathlib import Path

from harness import GLINT, TIMEOUT, GlintTest

SEEDS = Path(__file__).resolve().parents[1] / "fuzz" / "seeds"
CORNERS = '"point3 P" [-1 -1 0  1 -1 0  1 1 0  -1 1 0] "point2 uv" [0 0 1 0 1 1 0 1]'
SQUARE = f'Shape "trianglemesh" {CORNERS} "integer indices" [0 1 2 0 2 3]\n'  # It faces the camera, on +z.
SUN = f'LightSource "distant" "point3 from" [0 0 1] "point3 to" [0 0 0] "float scale" {math.pi}\n'
SKY = 'LightSource "infinite"\n'
GLOW = 'AreaLightSource "diffuse"\nMaterial "diffuse" "rgb reflectance" [0 0 0]\n'
NARROW = 'Camera "orthographic" "float screenwindow" [-1e-3 1e-3 -1e-3 1e-3]'
WIDE = 'Camera "orthographic"'
RED, GREEN, BLUE, WHITE = (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1)
FLAG = b"P6\n2 2\n255\n" + bytes(255 * level for level in RED + GREEN + BLUE + WHITE)
FLAGGED = '''Texture "flag" "spectrum" "imagemap" "string filename" "flag.ppm" "string filter" "point"
Material "diffuse" "texture reflectance" "flag"\n'''


def scene(world, camera=NARROW, size=(1, 1), samples=4, film='"rgb"', options=""):
    """The camera looks down the z axis. Left-handed, it has +x to its left."""
    return f'''LookAt 0 0 5  0 0 0  0 1 0\n{options}\n{camera}
Film {film} "integer xresolution" {size[0]} "integer yresolution" {size[1]}
PixelFilter "box"\nSampler "halton" "integer pixelsamples" {samples}\nWorldBegin\n{world}'''


class PbrtTest(GlintTest):
    def picture(self, text, *options):
        """Its pixels from the top left."""
        self.glint(self.write("a.pbrt", text), "-o", "a.pfm", "--threads", 1, *options)
        return [pixel for row in self.pixels("a.pfm") for pixel in row]

    def assert_light(self, world, light, delta=2e-3, **view):
        pixels = self.picture(scene(world, **view))
        self.assertAlmostEqual(sum(map(sum, pixels)) / (3 * len(pixels)), light, delta=delta, msg=world)

    def colors(self, world, *options, **view):
        view = {"camera": WIDE, "size": (2, 2), "samples": 1, **view}
        self.write("flag.ppm", FLAG)
        return [tuple(int(value > 0.05) for value in pixel)
                for pixel in self.picture(scene(world, **view), *options)]


class Light(PbrtTest):
    def test_units(self):
        above = '"point3 from" [0 0 2] "point3 to" [0 0 0]'
        for light, irradiance in (('"point" "point3 from" [0 0 2] "rgb I" [8 8 8]', 2),
                                  (f'"point" "point3 from" [0 0 2] "float power" {16 * math.pi}', 1),
                                  (f'"spot" {above} "float scale" 12', 3),
                                  (f'"spot" {above} "float coneangle" 60 "float conedeltaangle" 0 '
                                   '"float power" 4',
                                   1 / math.pi),
                                  ('"distant" "point3 from" [0 3 5] "float illuminance" 5', 4),
                                  ('"infinite" "float illuminance" 2', 2)):
            self.assert_light(f"LightSource {light}\n{SQUARE}", 0.5 * irradiance / math.pi, 0.005, samples=64)

    def test_a_spectrum_has_a_luminance_of_one_and_the_film_a_speed(self):
        for light in ('"blackbody L" 3000', '"spectrum L" [400 5 700 9]', '"spectrum L" "stdillum-F2"'):
            text = scene(f'LightSource "infinite" {light}', film='"rgb" "float iso" 200')
            (red, green, blue), = self.picture(text)
            self.assertAlmostEqual(0.2127 * red + 0.7152 * green + 0.0722 * blue, 2, 2)
            self.assertGreater(red, blue)

    def test_the_power_of_an_area_light_is_that_of_each_face(self):
        lamp = GLOW.replace('"diffuse"\n', f'"diffuse" "float power" {4 * math.pi}\n', 1)
        self.assert_light(lamp + SQUARE, 2)
        self.assert_light(lamp + 'Shape "disk"', 4 / math.pi)

    def test_only_the_front_glows(self):
        behind = SQUARE + '"normal N" [0 0 -1 0 0 -1 0 0 -1 0 0 -1]'
        for shape, light in ((SQUARE, 1), ("ReverseOrientation\n" + SQUARE, 0),
                             ("Scale -1 1 1\n" + SQUARE, 1),
                             ("Scale 1 1 -1\n" + SQUARE, 0), (behind, 0),
                             ("ReverseOrientation\n" + behind, 1),
                             ('Shape "sphere"', 1), ('ReverseOrientation Shape "sphere"', 0),
                             ('Shape "disk"', 1),
                             ('Rotate 90 1 0 0 Shape "cylinder"', 1), ('Rotate 180 1 0 0 Shape "disk"', 0),
                             ('Translate 0.5 0 0 Shape "cone"', 1),
                             ('Translate 0.5 0 0 Shape "paraboloid"', 0),
                             ('Shape "bilinearmesh" "point3 P" [-1 -1 0  1 -1 0  -1 1 0  1 1 0]', 1)):
            self.assert_light(GLOW + shape, light)

    def test_depth_counts_scatterings(self):
        room = 'AreaLightSource "diffuse" ReverseOrientation Shape "sphere" "float radius" 9'
        for integrator, light in (('"path" "integer maxdepth" 0', 1), ('"directlighting"', 1.5),
                                  ('"unheard of" "integer maxdepth" 2', 1.75)):
            self.assert_light(room, light, 0.04, samples=256, options="Integrator " + integrator)

    def test_materials_head_on(self):
        named = '''MakeNamedMaterial "dark" "string type" "diffuse" "rgb reflectance" [0 0 0]
                   MakeNamedMaterial "pale" "string type" "diffuse" "rgb reflectance" [1 1 1]\n'''
        for material, light in (('"conductor" "rgb eta" [2 2 2] "spectrum k" [300 3 900 3]', 10 / 18),
                                ('"conductor" "rgb reflectance" [0.7 0.7 0.7]', 0.7), ('"mirror"', 0.9),
                                ('"diffusetransmission"', 0.5), ('"interface"', 1), ('"matte"', 0.5),
                                ('"mix" "string materials" ["dark" "pale"] "float amount" 0.25', 0.25),
                                ('"mix" "string namedmaterial1" "dark" "string namedmaterial2" "pale" '
                                 '"rgb amount" [0.25 0.25 0.25]', 0.75)):
            self.assert_light(f"{SKY}Material {material}\n{SQUARE}{named}", light, 0.02, samples=512)
        self.assert_light(SKY + SQUARE + '"float alpha" 0.5', 0.75, 0.02, samples=512)

    def test_version_3_has_its_own_meanings(self):
        for world, light in ((SUN + 'Material "matte"\n' + SQUARE + '"rgb Kd" [0.2 0.2 0.2]', 0.2),
                             ('LightSource "infinite" "rgb scale" [3 3 3]', 3),
                             (SUN + '''Texture "t" "color" "constant" "rgb value" [0.3 0.3 0.3] AttributeBegin
                              Texture "t" "color" "constant" AttributeEnd
                              Texture "u" "color" "scale" "texture tex1" "t" "rgb tex2" [2 2 2]
                              Material "matte" "texture Kd" "u"\n''' + SQUARE, 0.6)):
            self.assert_light(world + "\nWorldEnd", light, film='"image"')

    def test_media_dim_what_lies_behind_them(self):
        def medium(kind):
            return f'''MakeNamedMedium "m" "rgb sigma_s" [0 0 0] "rgb sigma_a" [0.1 0.1 0.1]
                       "string type" {kind}\n'''

        shutil.copy(SEEDS / "smoke.nvdb", self.folder)
        ball = 'MediumInterface "m" "" Material "interface" Shape "sphere" "float radius" 4'
        grid = '"uniformgrid" "point3 p0" [-1 -1 -1] "point3 p1" [1 1 1] "integer nz" 2 "float density" [2 4]'
        # The file's column at x = -1 and y = 9 has four voxels of 12, each half a unit long.
        sparse = "Translate -0.5 -4.5 -3.5\n" + medium(
            '"nanovdb" "string filename" "smoke.nvdb" "float Lescale" 0')
        for world, depth in ((medium('"homogeneous"'), 0.8), (medium(grid), 0.1 * 6 * 7 / 8),
                             (sparse + "Identity\n", 2.4)):
            self.assert_light(SKY + world + ball, math.exp(-depth), 0.015, samples=16384)
        self.assert_light(GLOW + SQUARE, math.exp(-0.5),
                          options=medium('"homogeneous"') + 'MediumInterface "" "m"')
        self.assert_light(SKY + medium('"homogeneous"') + ball, 1, options='Integrator "path"')


class Geometry(PbrtTest):
    def test_the_camera_is_left_handed_and_has_a_screen_window(self):
        world = SUN + FLAGGED + SQUARE
        self.assertEqual(self.colors(world), [GREEN, RED, WHITE, BLUE])
        self.assertEqual(self.colors(world, camera="Scale -1 1 1\n" + WIDE), [RED, GREEN, BLUE, WHITE])
        self.assertEqual(self.colors(world, camera=WIDE + ' "float screenwindow" [0 1 1 -1]'),
                         [BLUE, BLUE, RED, RED])
        self.assertEqual(self.colors(world, film='"rgb" "float cropwindow" [0.5 1 0 1]'), [RED, BLUE])
        self.assertEqual(self.colors(world, film='"rgb" "integer pixelbounds" [0 2 1 2]'), [WHITE, BLUE])

    def test_the_field_of_view_is_that_of_the_shorter_side(self):
        camera = f'Camera "perspective" "float fov" {2 * math.degrees(math.atan(0.2))}'
        for size in ("2x4", "4x2"):
            pixels = self.picture(scene(GLOW + SQUARE, camera, samples=16), "--size", size)
            self.assertAlmostEqual(sum(map(sum, pixels)) / 3, 4, 2)

    def test_quadrics_have_the_same_coordinates_whole_and_in_part(self):
        for shape in ('"sphere"', '"sphere" "float phimax" 359', '"cylinder"',
                      '"cylinder" "float phimax" 359'):
            # Seen from +x, with z up: u is small towards +y, which is on the left.
            world = f"{SUN}{FLAGGED}Rotate -90 0 1 0 Rotate -90 1 0 0 Shape {shape}"
            self.assertEqual(self.colors(world), [RED, GREEN, BLUE, WHITE], shape)

    def test_shapes_cover_their_areas(self):
        line = '"point3 P" [-2 0 0  -1 0 0  1 0 0  2 0 0] "float width" 0.5'
        flat = '"point P" [0 0 0  1 0 0  0 1 0  1 1 0]'
        for shape, area in (('"disk" "float innerradius" 0.5 "float phimax" 90', 0.75 * math.pi / 4),
                            ('"sphere" "float zmin" 0.6', 0.64 * math.pi), (f'"curve" {line}', 1),
                            (f'"curve" {line} "string type" "ribbon" "normal N" [0 3 4 0 3 4]', 0.8),
                            ('"heightfield" "integer nu" 2 "integer nv" 2 "float Pz" [0 1 0 1]', 1),
                            (f'"nurbs" "integer nu" 2 "integer nv" 2 "float uknots" [0 0 1 1] '
                             f'"float vknots" [0 0 2 2] "float v1" 1 {flat}', 0.5)):
            world = f'{SKY}Material "diffuse" "rgb reflectance" [0 0 0]\nShape {shape}'
            self.assert_light(world, 1 - area / 4, 0.004, camera=WIDE, size=(8, 8), samples=64)

    def test_loop_subdivision_reaches_the_limit_surface(self):
        # A corner of the octahedron has four neighbours, whose mean is the centre, and goes to it by half.
        octahedron = '''"point3 P" [1 0 0  -1 0 0  0 1 0  0 -1 0  0 0 1  0 0 -1]
                        "integer indices" [0 2 4  2 1 4  1 3 4  3 0 4  2 0 5  1 2 5  3 1 5  0 3 5]'''
        for levels in (0, 3):
            text = scene(f'Shape "loopsubdiv" "integer levels" {levels} {octahedron}')
            self.picture(text, "--pass", "depth")
            self.assertAlmostEqual(self.pixels("a.depth.pfm")[0][0][0], 4.5, 3)

    def test_instances_files_and_coordinate_systems(self):
        self.write("parts/a.ply.gz", gzip.compress(
            b"ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
            b"element face 1\nproperty list uchar int vertex_indices\nend_header\n"
            b"0 0 0\n1 0 0\n1 1 0\n0 1 0\n4 0 1 2 3\n"))
        self.write("parts/tile.pbrt.gz", gzip.compress(b'Shape "plymesh" "string filename" "parts/a.ply.gz"'))
        self.write("parts/step.pbrt", "Translate -1 0 0")
        world = SUN + '''Import "parts/step.pbrt" ObjectInstance "tile" Include "parts/step.pbrt"
            CoordinateSystem "aside" Identity ObjectBegin "tile" NamedMaterial "red"
            Include "parts/tile.pbrt.gz"
            ObjectEnd CoordSysTransform "aside" Translate 0 -1 0 ObjectInstance "tile"
            Attribute "material" "rgb reflectance" [1 0 0] MakeNamedMaterial "red" "string type" "diffuse"'''
        self.assertEqual(self.colors(world), [RED, (0, 0, 0), (0, 0, 0), RED])

    def test_a_solid_texture_lies_in_the_world(self):
        world = SUN + '''Translate 0 0 -0.5 Texture "t" "spectrum" "checkerboard" "integer dimension" 3
            Identity
            Material "diffuse" "texture reflectance" "t" ObjectBegin "o"
            Scale 0.5 1 1\n''' + SQUARE + '''ObjectEnd
            Translate 0.5 0 0 ObjectInstance "o" Translate -1 0 0 ObjectInstance "o"'''
        self.assertEqual(self.colors(world), [WHITE, (0, 0, 0), (0, 0, 0), WHITE])


class Faults(PbrtTest):
    def test_errors_have_their_place(self):
        for text, phrase in (("WorldBegin\n  Shap", '2:3: there is no directive "Shap"; did you mean'),
                             ('WorldBegin\r\nShape "é" "float a" [1 x]',
                              '2:24: expected a number, found "x"'),
                             ('Shape "sphere\n"', "1:7: this string does not end"),
                             ("Translate 1 nan 2", "1:13: expected a finite number"),
                             ('Shape "sphere" "float radius" [1 2]', '1:16: "radius" needs 1 number'),
                             (SQUARE.replace("3]", "4]"), "there are 4 points"),
                             ('NamedMaterial "x"\n' + SQUARE, '1:1: there is no material "x"'),
                             ('ObjectInstance "x"', '1:1: there is no object "x"'),
                             (f'Texture "t" "float" "scale" "texture tex" "t" {SQUARE} "texture alpha" "t"',
                              "1:1: this texture is made of itself"),
                             (SQUARE.replace("trianglemesh", "loopsubdiv") + '"integer levels" 13',
                              "at most 12"),
                             ('WorldBegin Camera "perspective"', "1:12: this must come before WorldBegin"),
                             ('Include "a.pbrt"', "1:1: \"a.pbrt\" includes itself"),
                             ("# nothing", "no WorldBegin")):
            self.assert_refused(["check", self.write("a.pbrt", text)], "a.pbrt:", phrase)

    def test_bombs_and_files_elsewhere_are_refused(self):
        for level in range(12):
            self.write(f"{level}.pbrt", f'Include "{level + 1}.pbrt"\n' * 9 + "#" * 100_000)
        self.write("12.pbrt", "#" * 100_000)
        self.assert_refused(["check", "0.pbrt"], "again and again")
        self.write("cut.pbrt.gz", gzip.compress(scene(SQUARE).encode())[:-12])
        self.assert_refused(["check", "cut.pbrt.gz"], "cut short")
        self.write("outside.pbrt", SQUARE)
        self.write("in/a.pbrt", scene('Include "../outside.pbrt"'))
        self.assert_refused(["check", "in/a.pbrt"], "outside.pbrt")
        self.glint("check", "in/a.pbrt", "--allow", ".")

    def test_nothing_is_dropped_in_silence(self):
        text = scene('Material "measured"\n' + 'Shape "sphere" "float radios" 2\n' * 9 + 'Shape "blob"')
        said = self.glint("check", self.write("a.pbrt", text)).stderr
        for phrase in ('8:1: matte grey stands in for the material "measured"',
                       '9:16: the parameter "radios"',
                       "14:16: ", "(and 3 times more)", '18:1: the shape "blob" is left out'):
            self.assertIn(phrase, said)

    def test_changed_files_render_or_are_refused(self):
        dice = random.Random(1)
        for name in ("image.tga", "ascii.ply"):
            shutil.copy(SEEDS / name, self.folder)
        words = re.findall(r'"[^"]*"|[][]|[^][\s]+', (SEEDS / "scene.pbrt").read_text())
        numbers = [i for i, word in enumerate(words) if word[-1].isdigit()]
        self.picture(" ".join(words))
        for _ in range(30):
            changed = list(words)
            changed[dice.choice(numbers)] = dice.choice(["0", "-1", "1e29", "1e-40"])
            if dice.random() < 0.3:
                changed[dice.randrange(len(words))] = dice.choice(words)
            self.assert_loads_or_is_refused(" ".join(changed))

        packed = (SEEDS / "smoke.nvdb").read_bytes()
        # The first of its two grids, alone and unpacked.
        grid = zlib.decompressobj().decompress(packed.partition(b"temperature\0")[2][8:])
        head = packed[:12] + struct.pack("<2H2Q", 1, 0, len(grid), len(grid)) + packed[32:200]
        used = [i for i, byte in enumerate(grid) if byte]
        for _ in range(15):
            changed = bytearray(grid)
            changed[dice.choice(used[:200])] = dice.randrange(256)
            self.write("a.nvdb", head + changed)
            self.assert_loads_or_is_refused('''
                MakeNamedMedium "m" "string type" "nanovdb" "string filename" "a.nvdb"
                MediumInterface "m" "" Material "interface" Shape "sphere"''')

    def assert_loads_or_is_refused(self, text):
        process = self.start(GLINT, "check", self.write("a.pbrt", text))
        process.wait(TIMEOUT)
        self.assertIn(process.returncode, (0, 2), text)
