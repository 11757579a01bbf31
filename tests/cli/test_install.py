"""What `cmake --install` and `cpack` make of this build."""
import shutil
import unittest

from harness import BUILD, RELEASE, GlintTest, ball_scene


class InstallTest(GlintTest):
    def test_the_installed_program_and_library_render_alike(self):
        prefix = self.folder / "prefix"
        first = self.folder / "first"
        for component in ("glint", "dev"):
            self.run_program("cmake", "--install", BUILD, "--prefix", first, "--component", component)
        first.rename(prefix)
        wanted = {"bin/glint", "share/man/man1/glint.1", "share/glint/scene.schema.json",
                  "share/bash-completion/completions/glint", "share/zsh/site-functions/_glint",
                  "share/fish/vendor_completions.d/glint.fish", "share/doc/glint/README.md",
                  "share/thumbnailers/glint.thumbnailer", "share/mime/packages/glint.xml"}
        self.assertEqual(wanted - set(self.files("prefix")), set())

        # It asks for version 0.1, as programs of that time do.
        self.run_program("cmake", "-G", "Ninja", "-S", RELEASE / "example", "-B", "example",
                         f"-DCMAKE_PREFIX_PATH={prefix}")
        self.run_program("cmake", "--build", "example")
        self.write("a.json", ball_scene())
        self.run_program("example/thumbnail", "a.json", "library.ppm")
        self.run_program(prefix / "bin/glint", "a.json", "--size", "160x120", "-o", "program.ppm")
        self.assertEqual(self.pixels("library.ppm"), self.pixels("program.ppm"))

        # Both start the helper that was installed with them, here through a script that counts.
        helper = prefix / "libexec/glint/glint-reader"
        helper.rename(self.folder / "helper")
        helper.write_text(f"#!/bin/sh\necho >> '{self.folder}/starts'\nexec '{self.folder}/helper'\n")
        helper.chmod(0o755)
        self.glint("a.json", "-o", "a.exr")
        self.write("b.json", ball_scene(materials=[{"name": "red", "kd": {"file": "a.exr"}}]))
        self.run_program("example/thumbnail", "b.json", "library.ppm")
        self.run_program(prefix / "bin/glint", "check", "b.json")
        self.assertEqual(self.read("starts"), b"\n\n")

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps") and shutil.which("file"), "needs dpkg-dev and file")
    def test_the_deb_depends_on_the_libraries_but_not_on_mpi(self):
        self.run_program("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder,
                         "-D", "CPACK_COMPONENTS_ALL=glint", "-D", "CPACK_DEBIAN_PACKAGE_MAINTAINER=test")
        [package] = self.folder.glob("glint_*.deb")
        depends = self.run_program("dpkg-deb", "--field", package, "Depends").stdout
        self.assertIn("libtbb", depends)
        self.assertNotRegex(depends, "mpi|-dev")
        contents = self.run_program("dpkg-deb", "--contents", package).stdout
        self.assertIn("./usr/bin/glint\n", contents)
        self.assertIn("./usr/libexec/glint/glint-reader\n", contents)
        self.assertIn("./usr/share/zsh/vendor-completions/_glint\n", contents)
