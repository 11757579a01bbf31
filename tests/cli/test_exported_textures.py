"""Textures as exporters leave them: elsewhere, in tiles, with alpha, tiny, or tagged."""
import json
import random
import struct
import zlib

from exported import BLACK, BLUE, GREEN, RED, ModelTest
from harness import PROJECT
from pictures import GREY, RGB, RGBA, exr, png


def flat(*color, side=1, **chunks):
    return png(side, side, 8, RGB, [color * side] * side, **chunks)


def exif(orientation, order):
    return (b"II" if order == "<" else b"MM") + struct.pack(order + "HIHHHIHHI", 42, 8, 1, 274, 3, 1,
                                                            orientation, 0, 0)


def icc_profile(gamma, columns=None):
    """Of grey, or of RGB with these primaries, in XYZ under D50."""
    def xyz(values):
        return b"XYZ " + struct.pack(">4x3i", *(round(value * 65536) for value in values))

    curve = b"curv" + struct.pack(">4xIH2x", 1, round(gamma * 256))
    tags = {b"wtpt": xyz((0.9642, 1, 0.8249))} | ({} if columns else {b"kTRC": curve})
    for letter, column in zip((b"r", b"g", b"b"), columns or ()):
        tags |= {letter + b"XYZ": xyz(column), letter + b"TRC": curve}
    table, data = struct.pack(">I", len(tags)), b""
    for name, body in tags.items():
        table += name + struct.pack(">2I", 132 + 12 * len(tags) + len(data), len(body))
        data += body
    kind = b"mntr" + (b"RGB " if columns else b"GRAY") + b"XYZ " + bytes(12) + b"acsp"
    return (struct.pack(">I4xI", 128 + len(table + data), 0x02100000) + kind).ljust(128, b"\0") + table + data


class ExportedTexturesTest(ModelTest):
    def square(self, material, name="m.obj", u=(0, 1), v=(0, 1)):
        self.write(name[:-3] + "mtl", f"newmtl a\nillum 1\nKd 1 1 1\n{material}\n")
        corners = "".join(f"v {x} {y} 0\nvt {u[x]} {v[y]}\n" for x, y in ((0, 0), (1, 0), (1, 1), (0, 1)))
        return self.write(name, f"mtllib m.mtl\nusemtl a\n{corners}f 1/1 2/2 3/3 4/4\n")

    def color_of(self, image, name="t.png"):
        self.write(name, image)
        return self.look(self.square(f"map_Kd {name}"), "--strict", size="1x1")[0]

    def test_an_image_is_found_wherever_the_model_may_read(self):
        places = ["textures", "Materials/textures", "maps/a/b", "images", "source/tex", "source/m.fbm"]
        for number, place in enumerate(places):
            self.write(f"{number}/{place}/t.png", flat(255, 0, 0))
            model = self.square(r"map_Kd C:\work\T.png", f"{number}/source/m.obj")
            self.assert_colors(self.look(model, "--strict", size="1x1")[0], [RED])

    def test_the_longest_match_wins_and_other_neighbours_stay_shut(self):
        self.write("textures/metal/t.png", flat(255, 0, 0))
        self.write("textures/wood/t.png", flat(0, 255, 0))
        self.write("private/u.png", flat(0, 0, 255))
        (self.folder / "textures/link").symlink_to("../private")
        self.assert_colors(self.look(self.square("map_Kd /a/wood/t.png", "source/m.obj"))[0], [GREEN] * 4)
        model = self.square("map_Kd u.png", "source/m.obj")
        self.assert_refused(["check", model, "--strict"], "cannot find")
        self.assert_colors(self.look(model, "--allow", "private")[0], [BLUE] * 4)

    def test_one_face_lies_across_tiles_of_any_size_and_depth(self):
        for mark, names in {"<UDIM>": ("1002", "1003", "1012"),
                            "<UVTILE>": ("u2_v1", "u3_v1", "u2_v2")}.items():
            self.write(f"t.{names[0]}.png", flat(255, 0, 0))
            self.write(f"t.{names[1]}.png", flat(0, 255, 0, side=3))
            self.write(f"t.{names[2]}.png", png(1, 1, 16, RGB, [[0, 0, 0, 0, 255, 255]]))
            model = self.square(f"map_Kd t.{mark}.png", u=(1, 3), v=(0, 2))
            rows = self.look(model, "--strict", size="16x16")
            self.assert_colors([rows[12][4], rows[12][12], rows[4][4]], [RED, GREEN, BLUE])
            self.assertEqual(len(self.facts(model)["files"]), 5)
        self.assert_refused(["check", self.square("map_Kd u.<UDIM>.png"), "--strict"], "u.<UDIM>.png")

    def test_alpha_cuts_or_blends_as_its_pixels_say(self):
        for alphas in ([0, 0, 255, 255], [51, 102, 204, 255]):
            self.write("t.png", png(256, 1, 8, RGBA, [[c for a in alphas for c in (0, 255, 0, a) * 64]]))
            self.write("d.png", png(256, 1, 8, GREY, [[a for a in alphas for _ in range(64)]]))
            for maps in ("map_Kd t.png", "map_Kd t.png\nmap_d t.png", "Kd 0 1 0\nmap_d d.png"):
                self.assert_colors(self.look(self.square(maps), size="64x64")[9][8::16],
                                   [(0, a / 255, 0) for a in alphas])
        self.assert_colors(self.color_of(png(1, 1, 8, RGBA, [[0, 255, 0, 0]])), [GREEN])

    def test_pixel_art_stays_sharp_and_a_gradient_smooth(self):
        self.write("t.png", png(4, 4, 8, GREY, [[0, 255] * 2, [255, 0] * 2] * 2))
        model = self.square("map_Kd t.png")
        self.assert_colors(self.look(model, size="16x16")[3], ([BLACK] * 4 + [(1, 1, 1)] * 4) * 2)
        self.write("t.png", png(4, 4, 8, GREY, [[0, 80, 160, 240]] * 4))
        self.assertEqual(len(set(self.look(model, size="16x16")[3][2:14])), 12)

    def test_each_orientation_is_undone(self):
        # Where Exif puts the stored first row and first column.
        shown = ["rg bk", "gr kb", "kb gr", "bk rg", "rb gk", "br kg", "kg br", "gk rb"]
        rows = [[255, 0, 0, 0, 255, 0], [0, 0, 255, 0, 0, 0]]
        colors = {"r": RED, "g": GREEN, "b": BLUE, "k": BLACK}
        for orientation, letters in enumerate(shown, 1):
            self.write("t.png", png(2, 2, 8, RGB, rows, eXIf=exif(orientation, "<>"[orientation % 2])))
            self.assert_colors(sum(self.look(self.square("map_Kd t.png"), size="2x2"), []),
                               [colors[letter] for letter in letters.replace(" ", "")])

    def test_a_jpeg_is_turned_in_models_and_scenes(self):
        self.write("t.png", png(2, 1, 8, RGB, [[255, 0, 0, 0, 0, 255]]))
        model = self.square("map_Kd t.png")
        self.look(model)
        self.glint("look.json", "--size", "16x16", "-o", "t.jpg")
        segment = b"Exif\0\0" + exif(6, ">")
        self.write("t.jpg", b"\xff\xd8\xff\xe1" + struct.pack(">H", 2 + len(segment)) + segment +
                   self.read("t.jpg")[2:])
        for rows in (self.look(model, size="16x16", material={"kd": {"file": "t.jpg"}}),
                     self.look(self.square("map_Kd t.jpg"), size="16x16")):
            self.assert_colors([rows[4][4], rows[4][12], rows[12][4]], [RED, RED, BLUE], 0.05)

    def test_gamma_counts_for_colours_alone(self):
        for exponent, chunks, light in ((1, {}, 0.2), (1.8, {}, 0.2 ** 1.8), (2.2, {}, 0.033105),
                                        (1, {"sRGB": b"\0"}, 0.033105)):
            image = flat(51, 51, 51, gAMA=struct.pack(">I", round(1e5 / exponent)), **chunks)
            self.assert_colors(self.color_of(image), [(light,) * 3], 1e-4)
        self.write("t.png", flat(51, 51, 51, gAMA=struct.pack(">I", 50000)))
        model = self.square("Kd 1 1 1\nmap_d t.png")
        self.assert_colors(self.look(model)[0], [(0.2,) * 3] * 4)
        for keys, light in (({}, 0.04), ({"color_space": "linear"}, 0.2)):
            self.assert_colors(self.look(model, material={"kd": {"file": "t.png", **keys}})[0],
                               [(light,) * 3] * 4)

    def test_other_primaries_become_those_of_srgb(self):
        # sRGB's red in ACES 2065-1, from the Academy's matrix.
        plain = exr({"R": 0.4397, "G": 0.0898, "B": 0.0175})
        aces = struct.pack("<i8f", 32, 0.7347, 0.2653, 0, 1, 0.0001, -0.077, 0.32168, 0.33767)
        attribute = b"chromaticities\0" * 2 + aces
        at = len(plain) - 28
        tagged = plain[:8] + attribute + plain[8:at] + struct.pack("<Q", at + 8 +
                                                                   len(attribute)) + plain[at + 8:]
        self.assert_colors(self.color_of(tagged, "t.exr"), [RED], 0.002)
        swapped = struct.pack(">8I", 31270, 32900, 30000, 60000, 64000, 33000, 15000, 6000)
        self.assert_colors(self.color_of(flat(255, 0, 0, cHRM=swapped)), [GREEN], 0.002)

    def test_the_colour_codes_of_video_are_obeyed(self):
        # PQ has 203 and 1,000 cd/m^2 at 58% and 75%. HLG has white at 75%, and a twelfth of its peak at 50%.
        for codes, levels, light in (((1, 16), (148, 192, 0), (1, 4.97, 0)),
                                     ((1, 18), (191, 128, 0), (1, 0.317, 0)),
                                     ((12, 13), (234, 51, 35), RED), ((9, 8), (160, 18, 4), RED)):
            self.assert_colors(self.color_of(flat(*levels, cICP=bytes((*codes, 0, 1)))), [light], 0.012)

    def test_a_profile_is_obeyed_unless_it_is_damaged(self):
        red, green, blue = (0.4361, 0.2225, 0.0139), (0.3851, 0.7169, 0.0971), (0.1431, 0.0606, 0.7141)
        swapped = icc_profile(1, (green, red, blue))
        for kind, depth, row, profile, light in (
                (RGB, 8, [255, 51, 0], swapped, (0.2, 1, 0)), (GREY, 8, [51], icc_profile(1), (0.2,) * 3),
                (RGB, 16, [255, 255, 51, 51, 0, 0], swapped, (0.2, 1, 0)),
                (RGB, 8, [255, 0, 0], swapped[:99], RED)):
            image = png(1, 1, depth, kind, [row], iCCP=b"a\0\0" + zlib.compress(profile))
            self.assert_colors(self.color_of(image), [light], 0.005)

    def test_damaged_tags_never_crash(self):
        chance = random.Random(4)
        seed = (PROJECT / "tests/fuzz/seeds/tagged.png").read_bytes()
        for number in range(40):
            image = bytearray(seed)
            for _ in range(4):
                image[chance.randrange(33, seed.index(b"IDAT") - 4)] = chance.choice(b"\0\x01\xff")
            self.write(f"in/{number}/t.png", bytes(image))
            self.square("map_Kd t.png", f"in/{number}/m.obj")
        for scene in json.loads(self.glint("check", "in", "--json", status=2).stdout)["scenes"]:
            self.assertTrue(scene["pass"] or "t.png: bad PNG image" in scene["error"], scene)
