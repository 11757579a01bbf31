from harness import GlintTest


class UsageTest(GlintTest):
    def test_version_names_the_simd_targets(self):
        self.assertRegex(self.glint("--version").stdout, r"^glint \d+\.\d+\.\d+\n.*scalar")

    def test_no_arguments_is_bad_usage(self):
        self.assert_refused([], "Usage: glint")
