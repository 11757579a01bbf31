"""Help, and mistakes on the command line."""
import platform
import re
import shutil
import unittest

from harness import BUILD, PROJECT, GlintTest, ball_scene


class UsageTest(GlintTest):
    def commands(self):
        listing = self.glint("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
        return re.findall(r"^  (\w+)", listing, re.M)

    def options_of(self, command):
        return re.findall(r"^  (?:-\w, )?(--[\w-]+)", self.glint(command, "--help").stdout, re.M)

    def test_version_names_the_simd_targets(self):
        self.assertRegex(self.glint("--version").stdout, r"^glint \d+\.\d+\.\d+\n.*scalar")

    def test_no_arguments_is_bad_usage(self):
        self.assert_refused([], "Usage: glint")

    def test_every_command_has_help(self):
        self.assertLessEqual({"render", "check", "compare"}, set(self.commands()))
        for command in self.commands():
            text = self.glint(command, "--help").stdout
            self.assertIn(f"Usage: glint {command}", text)
            self.assertEqual(text, self.glint("help", command).stdout)

    def test_every_option_is_in_the_docs_and_the_man_page(self):
        docs = "".join(page.read_text() for page in (PROJECT / "docs").glob("*.md"))
        man_page = (BUILD / "manual/glint.1").read_text().replace("\\-", "-")
        for command in self.commands():
            for option in self.options_of(command):
                self.assertTrue(re.search(option + r"(?![\w-])", docs), f"{option} is not in docs/")
                self.assertIn(option, man_page)

    def test_misspellings_get_a_hint(self):
        self.assert_refused(["rendr", "a.json"], 'did you mean "render"?')
        self.assert_refused(["render", "a.json", "--sise", "4x4"], '"--sise"; did you mean "--size"?')

    def test_bad_values_name_the_option_and_write_nothing(self):
        self.write("a.json", ball_scene())
        foreign_target = "neon" if platform.machine() == "x86_64" else "avx2"
        bad_values = {
            "--size": ["640x", "0", "0x5", "5x-1", "4x4x4", "40000x1", "30000x30000", "99999999999x1"],
            "--spp": ["0", "1.5", "many", "99999999999999999999"],
            "--max-depth": ["-1", "100000"],
            "--gamma": ["0", "-2", "nan", "inf", "linear"],
            "--threads": ["-1", "1000000"],
            "--simd": ["mmx", foreign_target],
            "--set": ["camera/fov=1", "/camera/fov"],
            "--shard": ["0/2", "3/2", "2"],
            "--frames": ["5-1", "1-", "-3", "a"],
            "--pass": ["deep", "depth,", ""],
            "--bits": ["12"],
            "--exposure": ["inf"],
            "--turntable": ["0"],
            "--output": [""],
        }
        for option, values in bad_values.items():
            for value in values:
                with self.subTest(option=option, value=value):
                    self.assert_refused(["a.json", option, value], option + ": ")
        self.assert_refused(["a.json", "--spp"], "--spp")
        self.assert_refused(["render", "--quiet"], "INPUT is missing")
        self.assert_refused(["compare", "a", "b", "c"], 'too many: "c"')
        self.assertEqual(self.files(), ["a.json"])

    def test_awkward_names_are_files(self):
        for name in ["-a.json", "[b,c].json", "[d,e]/f.json", "check.json"]:
            self.write(name, ball_scene())
        self.glint("render", "-o", "out", "--", "-a.json", "[b,c].json", "[d,e]", "check.json")
        self.assertEqual(self.files("out"), ["-a.png", "[b,c].png", "check.png", "f.png"])


class ManualTest(GlintTest):
    @unittest.skipUnless(shutil.which("groff"), "needs groff")
    def test_the_man_page_is_valid(self):
        done = self.run_program("groff", "-man", "-ww", "-Tascii", "-P-cbou", BUILD / "manual/glint.1")
        self.assertEqual(done.stderr, "")
        self.assertIn("-o, --output FILE|DIR", done.stdout)

    def bash_completes(self, *words):
        script = ('source "$0"; COMP_WORDS=(glint "$@"); COMP_CWORD=$#;'
                  '_glint glint "${COMP_WORDS[$#]}" "${COMP_WORDS[$# - 1]}";'
                  'printf "%s\\n" "${COMPREPLY[@]}"')
        return self.run_program("bash", "-c", script, BUILD / "manual/glint.bash", *words).stdout.splitlines()

    def fish_completes(self, *words):
        done = self.run_program("fish", "--no-config", "-c", 'source $argv[1]; complete -C "glint $argv[2]"',
                                BUILD / "manual/glint.fish", " ".join(words))
        return [line.split("\t")[0] for line in done.stdout.splitlines()]

    def check_completion(self, completes):
        self.write("my room.json", "")
        self.assertEqual(completes("ren"), ["render"])
        self.assertEqual(completes("render", "--tone"), ["--tone-map"])
        self.assertEqual(completes("a.json", "--tone-map", "f"), ["filmic"])
        self.assertEqual(completes("compare", "--max-f"), ["--max-flip"])
        self.assertEqual(completes("check", "my"), ["my room.json"])

    def test_bash_completion(self):
        self.check_completion(self.bash_completes)

    @unittest.skipUnless(shutil.which("fish"), "needs fish")
    def test_fish_completion(self):
        self.check_completion(self.fish_completes)

    @unittest.skipUnless(shutil.which("zsh"), "needs zsh")
    def test_zsh_completion_offers_the_options_of_the_command(self):
        script = ('_arguments() { print -l -- "$@" }; words=(glint compare -); CURRENT=3;'
                  'completer() { source "$1" }; completer "$0"')
        offered = self.run_program("zsh", "-fc", script, BUILD / "manual/_glint").stdout
        self.assertRegex(offered, r"(?m)^--diff=\[.*\]:FILE:_files$")
        self.assertNotIn("--turntable", offered)
