import math
import unittest

from harness import BUILD, PROJECT, GlintTest

SAMPLE = PROJECT / "tests/cli/samples/grids.vdb"
needs_openvdb = unittest.skipUnless((BUILD / "libexec/glint/glint-vdb-reader").exists(), "no OpenVDB")


def one_voxel(value):
    return f"NRRD0004\ntype: float\ndimension: 3\nsizes: 1 1 1\nencoding: text\n\n{value}"


def one_ray(volume, x=0.5, y=0.5):
    """Looks down the z axis, through something that absorbs, at white."""
    return {"version": 1, "camera": {"eye": [x, y, 500], "look": [0, 0, -1], "fov": 0.0001},
            "render": {"width": 1, "height": 1, "samples": 1}, "background": 1, "lights": [],
            "objects": [{"type": "volume", "material": {"absorption": 0.1}, **volume}]}


class Volumes(GlintTest):
    def depth(self, scene, *options):
        """The integral of the density along the ray."""
        self.write("a.json", scene)
        self.glint("a.json", "-o", "a.pfm", *options)
        return -10 * math.log(self.pixels("a.pfm")[0][0][0])

    def test_a_sequence_plays_and_holds_over_gaps(self):
        for frame in (8, 9, 11):
            self.write(f"smoke_{frame:03}.nrrd", one_voxel(frame))
        self.write("a.json", one_ray({"file": "smoke_###.nrrd"}))
        self.glint("a.json", "--frames", "all", "-o", "out/#.pfm")
        self.assertEqual(len(self.files("out")), 4)
        for frame, value in ((8, 8), (9, 9), (10, 9), (11, 11)):
            self.assertAlmostEqual(self.pixels(f"out/{frame}.pfm")[0][0][0], math.exp(-0.1 * value), 4)
        self.glint("smoke_###.nrrd", "--frames", "all", "--size", "8x8", "-o", "direct/#.png")
        self.assertEqual(len(self.files("direct")), 4)
        self.write("a.json", one_ray({"file": "fog_#.nrrd"}))
        self.assert_refused(["a.json"], "/objects/0/file", "number in place of #")

    def test_keyframes_move_it(self):
        self.write("one.nrrd", one_voxel(3))
        scene = one_ray({"file": "one.nrrd", "keyframes": [{"frame": 1, "transform": {"scale": 1}},
                                                           {"frame": 3, "transform": {"scale": 3}}]})
        self.write("a.json", scene)
        self.glint("a.json", "--frames", "2", "-o", "#.pfm")
        self.assertAlmostEqual(self.pixels("2.pfm")[0][0][0], math.exp(-0.6), 4)

    def test_a_grid_alone_gives_a_picture(self):
        self.write("one.nrrd", one_voxel(0.01))
        done = self.glint("one.nrrd", "--size", "16x16", "-o", "a.pfm")
        self.assertNotIn("hint", done.stderr)
        rows = self.pixels("a.pfm")
        self.assertGreater(rows[8][8][0], 1.5 * rows[8][0][0])

    def test_denoising_keeps_the_light_of_a_cloud(self):
        scene = one_ray({"min": [-9, -9, 0], "max": [9, 9, 1], "material": {"scattering": 0.7, "density": 1}})
        scene["render"] = {"width": 16, "height": 16, "samples": 16, "integrator": "path", "denoise": True}
        self.write("a.json", scene)
        self.glint("a.json", "-o", "a.pfm")
        values = [pixel[0] for row in self.pixels("a.pfm") for pixel in row]
        self.assertAlmostEqual(sum(values) / len(values), 1, delta=0.05)
        self.assertLess(max(values) - min(values), 0.25)

    def test_only_a_volume_needs_no_surface(self):
        self.write("a.json", one_ray({"type": "box", "min": [0, 0, 0], "max": [1, 1, 1],
                                      "material": {"scattering": 1}}))
        self.assert_refused(["a.json"], "/objects/0/material/scattering", "transparent solid")
        self.write("a.json", one_ray({"type": "plane", "point": [0, 0, 0], "normal": [0, 1, 0],
                                      "material": {"density": "-y"}}))
        self.assert_refused(["a.json"], "a.json", "a solid with bounds")

    @needs_openvdb
    def test_openvdb_has_leaves_tiles_places_and_level_sets(self):
        file = {"file": str(SAMPLE)}
        self.assertAlmostEqual(self.depth(one_ray(file, 1, 1)), 0.25 * 37 * 0.5, delta=0.05)
        self.assertAlmostEqual(self.depth(one_ray(file, 10.9, 1)), 0.25 * 37 * 0.5, delta=0.05)
        self.assertAlmostEqual(self.depth(one_ray(file, 11.3, 1)), 0, delta=0.001)
        self.assertAlmostEqual(self.depth(one_ray({**file, "grid": "ball"}, 6, 6)), 6, delta=0.1)
        self.write("a.json", one_ray({**file, "grid": "soot"}))
        self.assert_refused(["a.json"], 'no grid "soot"', '"density", "temperature", "ball"')

    @needs_openvdb
    def test_a_cut_openvdb_file_is_refused(self):
        whole = SAMPLE.read_bytes()
        for size in (20, 300, len(whole) // 2, len(whole) - 5):
            self.write("cut.vdb", whole[:size])
            self.assert_refused(["cut.vdb"], "cut.vdb: ")
