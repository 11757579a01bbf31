"""`glint probe`: the ray tree of one pixel."""
import re
import struct

from harness import GlintTest, ball_scene, moving_ball_scene


def triples_after(label, text):
    return [tuple(map(float, found.split(", "))) for found in re.findall(label + r" \(([^)]*)\)", text)]


def glass_scene():
    """A glass ball over a glossy floor, under a lamp that casts soft shadows."""
    return ball_scene(
        ambient=0.1,
        materials=[{"name": "glass", "ks": 0.5, "kt": 0.9, "fresnel": True},
                   {"name": "floor", "kd": [0.6, 0.5, 0.4], "km": 0.2}],
        lights=[{"type": "area", "corner": [-1, 4, -1], "edges": [[2, 0, 0], [0, 0, 2]], "color": 5}],
        objects=[{"type": "sphere", "center": [0, 0, 0], "radius": 1, "material": "glass"},
                 {"type": "plane", "point": [0, -1, 0], "normal": [0, 1, 0], "material": "floor"}])


class ProbeTest(GlintTest):
    def test_the_total_is_the_very_pixel_of_a_render(self):
        self.write("a.json", glass_scene())
        for options in ("", "--spp 7 --filter gaussian --seed 3", "--spp 8 --integrator path",
                        "--spp 64 --integrator path --noise 0.1"):
            self.glint("a.json", "-o", "a.pfm", *options.split())
            rows = self.pixels("a.pfm")
            for x, y in [(32, 24), (36, 33), (30, 39), (0, 0), (64, 48)]:
                with self.subTest(options=options, x=x, y=y):
                    text = self.glint("probe", "a.json", x, y, *options.split()).stdout
                    [total] = triples_after("total", text)
                    self.assertEqual(struct.pack("3f", *total), struct.pack("3f", *rows[y][x]))

    def test_a_frame_of_an_animation_can_be_probed(self):
        self.write("a.json", moving_ball_scene())
        self.glint("a.json", "--frames", 5, "-o", "a.pfm")
        [total] = triples_after("total", self.glint("probe", "a.json", 50, 24, "--frames", 5).stdout)
        self.assertGreater(total[0], 0)
        self.assertEqual(struct.pack("3f", *total), struct.pack("3f", *self.pixels("a.0005.pfm")[24][50]))

    def test_a_diffuse_hit_is_told_term_by_term(self):
        self.write("a.json", ball_scene(ambient=0.25))
        text = self.glint("probe", "a.json", 32, 24).stdout
        expected = {"point": (0, 0, 1), "normal": (0, 0, 1), "ambient": (0.125, 0, 0),
                    "visibility": (1, 1, 1), "diffuse": (0.5, 0, 0), "total": (0.625, 0, 0)}
        for label, triple in expected.items():
            for got, wanted in zip(triples_after(label, text)[0], triple):
                self.assertAlmostEqual(got, wanted, places=5, msg=label)
        self.assertIn('material "red"', text)
        self.assertIn("hits nothing", self.glint("probe", "a.json", 0, 0).stdout)

    def test_the_rays_of_a_tree_add_up_to_the_total(self):
        self.write("a.json", glass_scene())
        text = self.glint("probe", "a.json", 36, 33).stdout
        for phrase in ("reflected ray", "refracted ray", "inner side", 'material "floor"'):
            self.assertIn(phrase, text)
        for parts, total in zip(zip(*triples_after("adds", text)), triples_after("total", text)[0]):
            self.assertAlmostEqual(sum(parts), total, places=4)

    def test_trees_chooses_how_many_samples_are_shown(self):
        self.write("a.json", ball_scene())
        for trees, shown in {0: 0, 3: 3, 9: 4}.items():
            text = self.glint("probe", "a.json", 32, 24, "--spp", 4, "--trees", trees).stdout
            self.assertEqual(text.count("camera ray"), shown)

    def test_a_pixel_outside_the_image_is_refused(self):
        self.write("a.json", ball_scene())
        self.assert_refused(["probe", "a.json", 65, 0], "outside the image", "64 48")
        self.assert_refused(["probe", "a.json", 0, 49], "outside the image", "64 48")
        self.assert_refused(["probe", "a.json", -1, 0], "X")
        self.assert_refused(["probe", "a.json", 1], "Y is missing")
