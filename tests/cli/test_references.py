"""`glint test`: scenes against their references."""
import os
from xml.etree import ElementTree

from harness import GlintTest, ball_scene, moving_ball_scene, strict_json

AWKWARD = "<b>&'\" é]]>"


def grey_scene(level, **changes):
    """Ten by ten pixels of one 8-bit level."""
    return ball_scene(objects=[], background=level / 255,
                      render={"width": 10, "height": 10, "samples": 1, "gamma": 1}, **changes)


class SuiteTest(GlintTest):
    def outcomes(self, *words, status=0):
        """What `glint test` says of each file, in the order printed."""
        lines = self.glint("test", *words, status=status).stdout.splitlines()[:-1]
        return [tuple(line.split(maxsplit=1)) for line in lines if not line.startswith(" ")]

    def make_suite(self, *names):
        for name in names:
            self.write(f"s/{name}.json", grey_scene(100))
        self.glint("test", "s", "--update")


class ReferenceTest(SuiteTest):
    def test_a_missing_reference_fails_until_it_is_written(self):
        self.write("s/a/b.json", ball_scene())
        self.assertIn("s/references/a/b.png is missing", self.glint("test", "s", status=1).stdout)
        self.assertEqual(self.files(), ["s/a/b.json"])
        self.assertEqual(self.outcomes("s", "--update"), [("created", "s/references/a/b.png")])
        self.glint("s/a/b.json")
        self.assertEqual(self.read("s/references/a/b.png"), self.read("b.png"))
        for part in ("s", "s/", "s/a", "s/a/b.json"):
            self.assertEqual(self.outcomes(part), [("passed", "s/a/b.json")])

    def test_update_writes_only_what_is_missing_or_fails(self):
        self.make_suite("changed", "close", "damaged", "same")
        self.write("s/changed.json", grey_scene(110))
        self.write("s/close.json", grey_scene(101))
        self.write("s/new.json", grey_scene(0))
        self.write("s/references/damaged.png", self.read("s/references/damaged.png")[:-20])
        self.assertEqual([outcome for outcome, _ in self.outcomes("s", "--max-diff", 1, status=2)],
                         ["failed", "passed", "error", "failed", "passed"])

        kept = [self.folder / f"s/references/{name}.png" for name in ("close", "same")]
        for file in kept:
            os.utime(file, (0, 0))
        self.assertEqual(self.outcomes("s", "--max-diff", 1, "--update"), [
            ("updated", "s/references/changed.png"), ("passed", "s/close.json"),
            ("updated", "s/references/damaged.png"), ("created", "s/references/new.png"),
            ("passed", "s/same.json")])
        self.assertEqual([file.stat().st_mtime for file in kept], [0, 0])
        self.assertEqual(self.glint("test", "s", "--max-diff", 1, "--quiet").stdout, "")

    def test_a_bad_scene_stops_nothing_and_keeps_its_reference(self):
        self.make_suite("a", "b")
        reference = self.read("s/references/a.png")
        self.write("s/a.json", "{")
        self.assertEqual(self.outcomes("s", "--update", status=2),
                         [("error", "s/a.json"), ("passed", "s/b.json")])
        self.assertEqual(self.read("s/references/a.png"), reference)

    def test_references_may_lie_elsewhere(self):
        self.write("s/deep/a.json", grey_scene(1))
        self.glint("test", "s", "--references", "gold", "--update")
        self.assertEqual(self.files(), ["gold/deep/a.png", "s/deep/a.json"])
        self.glint("test", "s", "--references", "gold")

    def test_a_reference_without_a_scene_is_reported(self):
        self.make_suite("a", "deep/gone")
        (self.folder / "s/deep/gone.json").unlink()
        self.assertEqual(self.glint("test", "s").stderr,
                         "warning: s/references/deep/gone.png: a reference without a scene\n")
        self.assert_refused(["test", "s", "--strict"], "gone.png: a reference without a scene")

    def test_finding_no_scenes_is_an_error(self):
        self.write("s/notes.txt", "")
        self.assert_refused(["test", "s"], "no scenes")
        self.assert_refused(["test", "typo"], "typo")

    def test_two_scenes_never_share_a_reference(self):
        self.write("s/a.json", grey_scene(1))
        self.write("s/a.nff", "")
        self.assert_refused(["test", "s", "--update"], "both s/a.json and s/a.nff")

    def test_shards_test_each_scene_once(self):
        self.make_suite(*"abcde")
        shards = [self.outcomes("s", "--shard", f"{i}/3") for i in (1, 2, 3)]
        self.assertEqual([len(shard) for shard in shards], [2, 2, 1])
        self.assertEqual(sorted(sum(shards, [])), self.outcomes("s"))
        self.assertEqual(self.glint("test", "s", "--shard", "1/3").stderr, "")
        self.assertEqual(self.outcomes("s", "--shard", "9/9"), [])

    def test_frames_and_exr_have_references_of_their_own(self):
        self.write("s/a.json", moving_ball_scene())
        self.glint("test", "s", "--frames", "all", "--update")
        self.glint("test", "s", "--frames", "2-3", "--format", "exr", "--update")
        self.glint("s/a.json", "--frames", 3, "--format", "exr")
        self.assertEqual(self.read("a.0003.exr"), self.read("s/references/a.0003.exr"))
        self.assertEqual(len(self.files("s/references")), 7)
        self.write("s/references/a.0002.png", self.read("s/references/a.0001.png"))
        self.assertEqual(self.outcomes("s", "--frames", "1-2", "--strict", status=1),
                         [("passed", "s/a.json frame 1"), ("failed", "s/a.json frame 2")])

    def test_an_animation_that_has_become_shorter_fails(self):
        self.write("s/a.json", moving_ball_scene())
        self.write("s/a.0009.json", grey_scene(1))
        self.glint("test", "s", "--update")
        self.glint("test", "s", "--frames", "all", "--update")
        self.write("s/a.json", {**moving_ball_scene(), "frames": [2, 4]})
        words = ["s", "--frames", "all"]
        self.assertEqual([name for outcome, name in self.outcomes(*words, status=1) if outcome == "failed"],
                         ["s/a.json frame 1", "s/a.json frame 5"])
        self.write("s/a.json", "{")
        self.glint("test", *words, "--update", status=2)
        self.assertTrue(self.exists("s/references/a.0005.png"))
        self.write("s/a.json", {**moving_ball_scene(), "frames": [2, 4]})
        self.glint("test", *words, "--update")
        self.glint("test", *words)
        self.assertEqual(self.files("s/references"), [f"a.{name}png" for name in (
            "0002.", "0003.", "0004.", "0009.0001.", "0009.", "")])

    def test_json_lists_every_test(self):
        self.make_suite("a", "b", "gone")
        self.write("s/b.json", grey_scene(103))
        (self.folder / "s/gone.json").unlink()
        result = strict_json(self.glint("test", "s", "--json", status=1).stdout)
        self.assertEqual([(test["scene"], test["outcome"], test["max_diff"]) for test in result["tests"]],
                         [("s/a.json", "passed", 0), ("s/b.json", "failed", 3)])
        self.assertEqual((result["pass"], result["counts"]["failed"], result["orphans"]),
                         (False, 1, ["s/references/gone.png"]))

    def test_a_report_leaves_the_failing_images_as_files(self):
        self.make_suite("a", "b")
        self.write("s/b.json", grey_scene(103))
        self.glint("test", "s", "--report", "report", status=1)
        self.assertEqual(self.files("report/failed"),
                         [f"s/b.{role}.png" for role in ("diff", "reference", "result")])
        self.write("s/references/b.png", self.read("report/failed/s/b.result.png"))
        self.glint("test", "s", "--report", "report")
        self.assertEqual(self.files("report"), ["index.html"])


class FragmentTest(SuiteTest):
    def test_the_fragments_of_a_broken_scene_do_not_turn_into_tests(self):
        self.write("s/parts/paint.json", {"include": "more.json", "materials": []})
        self.write("s/parts/more.json", {"lights": []})
        for text in ('{"include": ["parts/paint.json"], "objects": [}',
                     '{"name": "a, "include": "parts/paint.json"}',
                     '{"include" ["parts/paint.json" "objects": []}', '{"include": ["parts/paint.json'):
            self.write("s/a.json", text)
            self.assertEqual(self.outcomes("s", "--update", status=2), [("error", "s/a.json")], text)

    def test_a_fragment_is_no_test_even_if_a_shell_names_it(self):
        self.write("s/a.json", grey_scene(9, include=["paint.json"]))
        self.write("s/paint.json", {"materials": [{"name": "white", "kd": 1}]})
        self.assertEqual(self.outcomes("s", "--update"), [("created", "s/references/a.png")])
        self.assertEqual(self.outcomes("s/a.json", "s/paint.json"), [("passed", "s/a.json")])

    def test_a_scene_with_a_reference_stays_a_test_when_a_variant_includes_it(self):
        self.make_suite("a")
        self.write("s/b.json", {"version": 1, "include": ["a.json"], "background": 0})
        self.assertEqual(self.outcomes("s", "--update"),
                         [("passed", "s/a.json"), ("created", "s/references/b.png")])

    def test_so_does_a_model_when_a_scene_joins_its_folder(self):
        triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
        self.glint("test", self.write("s/part.obj", triangle), "--update", "--size", "8x8")
        for name in ("s/a.obj", "s/asset.obj"):
            self.write(name, triangle)
        self.write("s/a.json", grey_scene(1))
        for outcome in ("created", "passed"):
            self.assertEqual([found for found, _ in self.outcomes("s", "--update", "--size", "8x8")],
                             [outcome, "passed"])

    def test_scenes_that_include_each_other_do_not_vanish(self):
        self.make_suite("a")
        for name, other in {"b": "c", "c": "b", "d": "d"}.items():
            self.write(f"s/{name}.json", {"version": 1, "include": [f"{other}.json"]})
        self.assertEqual([outcome for outcome, _ in self.outcomes("s", status=2)], ["passed"] + ["error"] * 3)


class ToleranceTest(SuiteTest):
    def test_the_block_sets_thresholds_and_each_flag_replaces_one(self):
        self.make_suite("a")
        # Every pixel is 3 levels off, which is a PSNR of 20 log10(255 / 3) = 38.6 dB.
        cases = [({}, "", 1), ({"max_diff": 3}, "", 0), ({"max_diff": 2}, "", 1),
                 ({"max_pixels": 100}, "", 0), ({"max_pixels": "99%"}, "", 1),
                 ({"min_psnr": 38}, "", 0), ({"min_psnr": 39}, "", 1),
                 ({"max_flip": 0.5}, "", 0), ({"max_flip": 0.01}, "", 1),
                 ({"min_ssim": 0.99}, "", 0), ({"min_ssim": 1}, "", 1),
                 ({"max_diff": 3}, "--max-diff 2", 1), ({"max_pixels": "1%"}, "--max-pixels 100", 0),
                 ({"min_psnr": 39}, "--max-diff 3", 1), ({"max_diff": 3}, "--set /test/max_diff=2", 1)]
        for block, options, status in cases:
            with self.subTest(block=block, options=options):
                self.write("s/a.json", grey_scene(103, test=block))
                self.glint("test", "s", *options.split(), status=status)

    def test_a_block_may_ignore_areas(self):
        self.make_suite("a")
        ball = ball_scene()["objects"]
        self.write("s/a.json", {**grey_scene(100, test={"ignore": ["1,1,8x4", "1,5,8x4"]}), "objects": ball})
        self.glint("test", "s")
        self.glint("test", "s", "--ignore", "1,1,8x4", status=1)
        self.assert_refused(["check", "s", "--set", '/test/ignore/1="1,5"'], "/test/ignore/1", "10,20,64x48")

    def test_a_block_may_be_included(self):
        self.make_suite("a")
        self.write("s/loose.json", {"test": {"max_diff": 3}})
        self.write("s/a.json", grey_scene(103, include=["loose.json"]))
        self.glint("test", "s")

    def test_a_misspelt_threshold_is_an_error(self):
        self.write("s/a.json", grey_scene(1, test={"max_dif": 3}))
        self.assert_refused(["test", "s"], 'did you mean "max_diff"')

    def test_no_threshold_excuses_another_size_and_alpha_counts(self):
        self.make_suite("a")
        done = self.glint("test", "s", "--size", "10x11", "--max-pixels", "100%", status=1)
        self.assertIn("sizes differ", done.stdout)
        self.glint("test", "s", "--transparent", "--max-diff", 254, status=1)


class JunitTest(SuiteTest):
    def test_each_outcome_is_counted_and_names_stay_text(self):
        self.make_suite(AWKWARD, "bad", "good", "gone" + AWKWARD)
        self.write(f"s/{AWKWARD}.json", grey_scene(105))
        self.write("s/bad.json", grey_scene(0, **{AWKWARD: 1}))
        (self.folder / f"s/gone{AWKWARD}.json").unlink()
        self.glint("test", "s", "--junit", "new/results.xml", status=2)

        [suite] = ElementTree.fromstring(self.read("new/results.xml"))
        self.assertEqual([suite.get(key) for key in ("tests", "failures", "errors")], ["3", "1", "1"])
        cases = {case.get("name"): list(case) for case in suite.iter("testcase")}
        self.assertEqual({name: [child.tag for child in children] for name, children in cases.items()},
                         {f"s/{AWKWARD}.json": ["failure"], "s/bad.json": ["error"], "s/good.json": []})
        self.assertIn("5 above --max-diff 0", cases[f"s/{AWKWARD}.json"][0].get("message"))
        self.assertIn("<b>&'", cases["s/bad.json"][0].text)
        self.assertIn(f"gone{AWKWARD}.png", suite.findtext("system-err"))

    def test_a_name_that_xml_cannot_hold_leaves_the_file_valid(self):
        self.write(os.fsdecode(b"s/\x01\xff\n.json"), grey_scene(0))
        self.glint("test", "s", "--junit", "results.xml", status=1)
        case = ElementTree.fromstring(self.read("results.xml")).find("testsuite/testcase")
        self.assertEqual(case.get("name"), "s/\ufffd\ufffd\n.json")

    def test_bad_outputs_are_refused_before_anything_is_written(self):
        self.write("s/a.json", grey_scene(0))
        self.assert_refused(["test", "s", "--update", "--junit", "s"], "s: cannot write")
        self.assert_refused(["test", "s", "--update", "--junit", "s/a.json"], "will not overwrite")
        self.assert_refused(["test", "s", "--update", "--report", "s/a.json"], "cannot create the folder")
        self.assertEqual(self.files(), ["s/a.json"])
