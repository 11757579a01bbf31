"""`glint test` against path-traced references whose noise is another."""
from xml.etree import ElementTree

from harness import RELEASE, GlintTest, png_chunks, strict_json, without_text


class OldReferenceTest(GlintTest):
    def setUp(self):
        super().setUp()
        self.write("s/room.json", (RELEASE / "scenes/room.json").read_bytes())

    def store_old_reference(self, *options):
        self.glint("test", "s", "--update", "--seed", 99, *options)
        self.write("s/references/room.png", without_text(self.read("s/references/room.png")))

    def test_a_reference_records_its_sampling_and_is_then_held_to_equal_pixels(self):
        self.glint("test", "s", "--update", "--spp", 4)
        self.assertRegex(dict(png_chunks(self.read("s/references/room.png")))[b"tEXt"],
                         rb"\Aglint:sampling\0\d+\Z")
        self.glint("s/room.json", "--spp", 4)
        self.assertEqual(self.read("room.png"), self.read("s/references/room.png"))
        self.glint("test", "s", "--spp", 4, "--seed", 1, status=1)

    def test_an_exr_reference_does_too(self):
        words = ["test", "s", "--format", "exr", "--spp", 4]
        self.glint(*words, "--update")
        self.glint(*words)
        self.glint(*words, "--seed", 1, status=1)
        exr = self.read("s/references/room.exr")
        self.write("s/references/room.exr", exr.replace(b"glint:sampling", b"other:sampling"))
        self.assertIn("the same up to noise", self.glint(*words, "--seed", 1).stdout)

    def test_other_noise_passes_until_update_makes_it_exact(self):
        self.store_old_reference()
        done = self.glint("test", "s", "--junit", "results.xml")
        self.assertRegex(done.stdout, "passed  s/room.json\n.*same up to noise.*--update")
        self.assertIn("noise", ElementTree.fromstring(self.read("results.xml")).findtext(".//system-out"))
        self.assertIn("updated s/references/room.png", self.glint("test", "s", "--update").stdout)
        [test] = strict_json(self.glint("test", "s", "--json").stdout)["tests"]
        self.assertEqual((test["differing_pixels"], test["same_up_to_noise"]), (0, False))

    def test_the_reference_may_be_noisier_or_smoother_and_in_any_encoding(self):
        for then, now in [(4, 32), (32, 4)]:
            for options in ["", "--gamma 1 --exposure 2", "--tone-map filmic --bits 16",
                            "--transparent --view iso"]:
                with self.subTest(then=then, now=now, options=options):
                    self.store_old_reference("--spp", then, *options.split())
                    self.assertIn("noise", self.glint("test", "s", "--spp", now, *options.split()).stdout)

    def test_a_changed_scene_fails_and_says_where(self):
        self.store_old_reference()
        # The ball is 2.8 away, where two pixels are 0.12 wide.
        for edit in ["/materials/1/kd=0.657", "/lights/0/color=21", "/objects/0/center/0=0.52"]:
            with self.subTest(edit):
                done = self.glint("test", "s", "--set", edit, status=1)
                self.assertRegex(done.stdout, r"more than that differs: in the area \d+,\d+,\d+x\d+")

    def test_a_small_ball_that_is_gone_is_missed(self):
        options = ["--size", "160x120", "--spp", 8]
        self.store_old_reference(*options)
        self.glint("test", "s", *options)
        self.glint("test", "s", *options, "--set", "/objects/1=null", status=1)

    def test_whitted_pixels_get_no_such_allowance(self):
        self.store_old_reference("--integrator", "whitted", "--spp", 4)
        self.glint("test", "s", "--integrator", "whitted", "--spp", 4, status=1)
