"""`glint test` against path-traced references whose noise is another."""
from xml.etree import ElementTree

from harness import RELEASE, GlintTest, png_chunks, strict_json
from pictures import png_of


class OldReferenceTest(GlintTest):
    def setUp(self):
        super().setUp()
        self.write("s/room.json", (RELEASE / "scenes/room.json").read_bytes())

    def store_old_reference(self, *options, then=(), sampling=b"1"):
        """As if a glint of that sampling had made it with `options`, and got the pixels of `then`."""
        self.glint("s/room.json", *options, "-o", "now.png")
        self.glint("s/room.json", *options, "--set", "/render/seed=99", *then, "-o", "then.png")
        header, *rest = (chunk for chunk in png_chunks(self.read("then.png")) if chunk[0] != b"tEXt")
        stamp = next(chunk for chunk in png_chunks(self.read("now.png")) if chunk[1].startswith(b"Software"))
        revision = (b"tEXt", b"glint:sampling\0" + sampling)
        self.write("s/references/room.png", png_of([header, stamp, revision, *rest]))

    def test_a_reference_records_its_making_and_is_then_held_to_equal_pixels(self):
        self.glint("test", "s", "--update", "--spp", 4)
        texts = [body for name, body in png_chunks(self.read("s/references/room.png")) if name == b"tEXt"]
        self.assertRegex(b"\n".join(texts),
                         rb"\ASoftware\0glint .*fingerprint \w{8}.*\nglint:sampling\0\d+\Z")
        self.glint("s/room.json", "--spp", 4)
        self.assertEqual(self.read("room.png"), self.read("s/references/room.png"))
        self.assertNotIn("another glint", self.glint("test", "s", "--spp", 4, "--seed", 1, status=1).stdout)

    def test_an_exr_reference_does_too(self):
        words = ["test", "s", "--format", "exr", "--spp", 4]
        self.glint(*words, "--update")
        ours = self.read("s/references/room.exr")
        self.glint(*words, "--update", "--seed", 1)
        other = bytearray(self.read("s/references/room.exr"))
        at = ours.index(b"fingerprint ")
        other[at:at + 20] = ours[at:at + 20]
        self.write("s/references/room.exr", bytes(other))
        self.glint(*words, status=1)
        other[other.index(b"glint:sampling\0string\0") + 26] = ord("1")
        self.write("s/references/room.exr", bytes(other))
        self.assertIn("the same up to noise", self.glint(*words).stdout)

    def test_other_noise_passes_until_update_makes_it_exact(self):
        self.store_old_reference()
        done = self.glint("test", "s", "--junit", "results.xml")
        self.assertRegex(done.stdout, "passed  s/room.json\n.*same up to noise.*--update")
        self.assertIn("noise", ElementTree.fromstring(self.read("results.xml")).findtext(".//system-out"))
        self.assertIn("updated s/references/room.png", self.glint("test", "s", "--update").stdout)
        [test] = strict_json(self.glint("test", "s", "--json").stdout)["tests"]
        self.assertEqual((test["differing_pixels"], test["same_up_to_noise"]), (0, False))

    def assert_must_match(self, *options):
        done = self.glint("test", "s", *options, status=1)
        self.assertRegex(done.stdout, "another glint.* made the reference; look .*--update")
        self.assertNotIn("noise", done.stdout)

    def test_strictness_and_thresholds_get_no_allowance(self):
        self.store_old_reference("--spp", 4)
        for options in ("--strict", "--max-diff 1", "--max-pixels 1", "--min-psnr 60", "--min-ssim 0.999",
                        "--max-flip 0.001"):
            self.assert_must_match("--spp", 4, *options.split())
        options = ["--spp", 4, "--set", "/test/min_psnr=60"]
        self.store_old_reference(*options)
        self.assert_must_match(*options)

    def test_nor_do_other_files_or_options_a_later_sampling_or_a_reference_that_does_not_say(self):
        self.store_old_reference("--spp", 4)
        self.assert_must_match("--spp", 5)
        self.write("s/room.json", self.read("s/room.json") + b"\n")
        self.assert_must_match("--spp", 4)
        self.store_old_reference("--spp", 4, sampling=b"999")
        self.assert_must_match("--spp", 4)
        self.write("s/references/room.png", (RELEASE / "scenes/references/room.png").read_bytes())
        self.assert_must_match("--seed", 1)

    def test_the_reference_may_be_noisier_or_smoother_and_in_any_encoding(self):
        for then, now in [(4, 32), (32, 4)]:
            for options in ["", "--gamma 1 --exposure 2", "--tone-map filmic --bits 16",
                            "--transparent --view iso"]:
                with self.subTest(then=then, now=now, options=options):
                    words = ["--spp", now, *options.split()]
                    self.store_old_reference(*words, then=["--set", f"/render/samples={then}"])
                    self.assertIn("noise", self.glint("test", "s", *words).stdout)

    def test_a_picture_that_has_changed_fails_and_says_where(self):
        # The ball is 2.8 away, where two pixels are 0.12 wide.
        for edit in ["/materials/1/kd=0.657", "/lights/0/color=21", "/objects/0/center/0=0.52"]:
            with self.subTest(edit):
                self.store_old_reference(then=["--set", edit])
                done = self.glint("test", "s", status=1)
                self.assertRegex(done.stdout, r"more than that differs: in the area \d+,\d+,\d+x\d+")

    def test_a_small_ball_that_is_gone_is_missed(self):
        options = ["--size", "160x120", "--spp", 8, "--set", "/objects/1=null"]
        self.store_old_reference(*options)
        self.glint("test", "s", *options)
        ball = '{"type": "sphere", "center": [-0.4, 0.06, 0.5], "radius": 0.06, "material": "white"}'
        self.store_old_reference(*options, then=["--set", f"/objects/-={ball}"])
        self.glint("test", "s", *options, status=1)

    def test_whitted_pixels_get_no_such_allowance(self):
        self.store_old_reference("--integrator", "whitted", "--spp", 4)
        self.glint("test", "s", "--integrator", "whitted", "--spp", 4, status=1)
