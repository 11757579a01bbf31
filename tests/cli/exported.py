"""Small models as other programs export them, and a way to look at them."""
import io
import json
import struct
import zipfile

from harness import GlintTest

CORNERS = [(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)]
# Towards -x, +x, -y, +y, -z and +z.
SIDES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
CUBE = [corners for a, b, c, d in SIDES for corners in ((a, b, c), (a, c, d))]
RED, GREEN, BLUE, BLACK = (1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, 0)


def binary_stl(words=(0,) * 12, header=b"", count=12):
    """The unit cube, or as many of its facets as there are `words`."""
    return header.ljust(80) + struct.pack("<I", count) + b"".join(
        struct.pack("<12x9fH", *(value for corner in corners for value in CORNERS[corner]), word)
        for corners, word in zip(CUBE, words))


def zip_of(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


class ModelTest(GlintTest):
    def facts(self, *words):
        return json.loads(self.glint("check", "--json", *words).stdout)["scenes"][0]

    def look(self, model, *words, center=(0.5, 0.5, 0.5), look=(0, 0, -1), height=1, size="4x4", **mesh):
        """The model's own colours from above, before black, as rows from the top."""
        eye = [at - 50 * step for at, step in zip(center, look)]
        self.write("look.json", {
            "version": 1, "camera": {"type": "orthographic", "eye": eye, "look": look, "height": height},
            "render": {"samples": 1}, "ambient": 1, "background": 0, "lights": [],
            "objects": [{"type": "mesh", "file": model, **mesh}]})
        self.warnings = self.glint("look.json", "--size", size, "--threads", 1, "-o", "look.pfm",
                                   *words).stderr
        return self.pixels("look.pfm")

    def assert_colors(self, found, wanted, delta=0.01):
        self.assertEqual(len(found), len(wanted))
        for one, other in zip(found, wanted):
            self.assertLess(max(abs(a - b) for a, b in zip(one, other)), delta, f"{found} is not {wanted}")
