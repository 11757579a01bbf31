"""What a file manager asks for: a square, from and to files of any name."""
import configparser

from exported import ModelTest, binary_stl
from harness import PROJECT, ball_scene, png_chunks

SEEDS = PROJECT / "tests/fuzz/seeds"


class ThumbnailerTest(ModelTest):
    def test_the_entry_makes_a_square_png_under_the_very_name(self):
        entry = configparser.ConfigParser(interpolation=None)
        entry.read(PROJECT / "tools/desktop/glint.thumbnailer")
        for output in ("thumb", "thumb.tmp", "thumb.png"):
            values = {"%i": self.write("part", binary_stl()), "%o": output, "%s": 16}
            self.glint(*(values.get(word, word) for word in entry["Thumbnailer Entry"]["Exec"].split()[1:]))
            self.assertEqual(dict(png_chunks(self.read(output)))[b"IHDR"][:8], b"\0\0\0\x10" * 2)

    def test_a_name_stays_a_folder_for_several_pictures(self):
        self.write("a.stl", binary_stl())
        self.glint("a.stl", "--size", 4, "--format", "ppm", "-o", "one/")
        self.glint("a.stl", "--size", 4, "--format", "ppm", "-o", "two", "--pass", "depth")
        self.assertEqual(self.files(), ["a.stl", "one/a.ppm", "two/a.depth.ppm", "two/a.ppm"])

    def test_content_outranks_the_name(self):
        for name in ("model.mtl", "image.tga", "image.ppm", "image.pfm", "image.hdr"):
            self.write(name, (SEEDS / name).read_bytes())
        self.write("ball.json", ball_scene())
        seeds = ["ascii.ply", "binary.ply", "ascii.stl", "binary.stl", "model.3mf", "model.glb", "model.gltf",
                 "model.mesh", "model.obj", "model.off", "scene.nff", "cloud.xyz"]
        for seed in [self.write(name, (SEEDS / name).read_bytes()) for name in seeds] + ["ball.json"]:
            names = ["a", "a.tmp"] + ["a.obj", "a.stl", "a.json"] * (seed != "cloud.xyz")
            wanted = self.facts(seed)
            for name in names:
                facts = self.facts(self.write(name, self.read(seed)))
                for key in ("primitives", "bounds", "up"):
                    self.assertEqual(facts[key], wanted[key], f"{seed} as {name}")

    def test_input_format_outranks_both(self):
        self.write("a.txt", "3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n")
        self.assertEqual(self.facts("a.txt", "--input-format", "off")["primitives"]["triangles"], 1)
        self.assert_refused(["check", self.write("a.stl", binary_stl()), "--input-format", "ply"],
                            'expected "ply"')
