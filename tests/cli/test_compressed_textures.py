"""KTX2 and AVIF images, in glTF models and in `glint compare`."""
import base64
import json
import struct

from harness import PROJECT, GlintTest, strict_json

SAMPLES = PROJECT / "tests/image/samples"
BASISU, AVIF = "KHR_texture_basisu", "EXT_texture_avif"


def sample(name):
    return (SAMPLES / name).read_bytes()


def as_bc7(ktx2):
    return ktx2[:12] + struct.pack("<I", 145) + ktx2[16:]


def data_uri(data):
    return "data:application/octet-stream;base64," + base64.b64encode(data).decode()


class CompressedTextureTest(GlintTest):
    def needs_avif(self):
        if "AVIF" not in self.glint("--version").stdout:
            self.skipTest("built without libavif")

    def picture(self, plain=None, extension=None, image=None, required=False, options=(), status=0):
        """Renders a blended triangle whose texture has a plain source, one in an extension, or both."""
        texture, images = {}, []
        if plain:
            texture["source"] = 0
            images.append({"uri": data_uri(plain)})
        if extension:
            texture["extensions"] = {extension: {"source": len(images)}}
            images.append({"uri": self.write("texture", image)})
        corners = struct.pack("<15f", 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 1, 1, 0, 0)
        self.write("a.gltf", json.dumps({
            "asset": {"version": "2.0"}, "extensionsRequired": [extension] * required,
            "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}], "textures": [texture], "images": images,
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": 0}]}],
            "materials": [{"alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
            "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": kind, "byteOffset": at}
                          for kind, at in (("VEC3", 0), ("VEC2", 36))],
            "bufferViews": [{"buffer": 0, "byteLength": 60}],
            "buffers": [{"byteLength": 60, "uri": data_uri(corners)}]}))
        self.messages = self.glint("a.gltf", "--size", "24x24", "-o", "a.ppm", *options, status=status).stderr
        return self.pixels("a.ppm") if status == 0 else None

    def test_a_ktx2_texture_renders_as_its_texels_do(self):
        for name, integrator in (("etc1s_alpha", "whitted"), ("uastc", "path")):
            options = ["--strict", "--integrator", integrator]
            expected = self.picture(sample(f"{name}.png"), options=options)
            self.assertEqual(self.picture(None, BASISU, sample(f"{name}.ktx2"), True, options), expected)
            self.assertNotEqual(self.picture(sample("etc1s_grey.png"), options=options), expected)

    def test_an_avif_texture_renders_as_its_pixels_do(self):
        self.needs_avif()
        rows = bytes(level for y in range(12) for x in range(16) for level in (40 + 8 * x, 200 - 10 * y, 90))
        self.assertEqual(self.picture(None, AVIF, sample("sequence.avif"), True, ["--strict"]),
                         self.picture(b"P6 16 12 255 " + rows))

    def test_a_plain_source_comes_first_unless_the_extension_is_required(self):
        plain, ktx2 = sample("etc1s_grey.png"), sample("uastc.ktx2")
        self.assertEqual(self.picture(plain, BASISU, ktx2), self.picture(plain))
        self.assertEqual(self.picture(plain, BASISU, ktx2, True), self.picture(sample("uastc.png")))

    def test_a_required_texture_that_cannot_be_decoded_is_an_error(self):
        ktx2 = sample("uastc.ktx2")
        for extension, image, cause in ((BASISU, ktx2[:-1], "texture: bad KTX2 image: the file is truncated"),
                                        (BASISU, as_bc7(ktx2), "cannot read its VkFormat 145"),
                                        (AVIF, sample("yuv420.avif")[:-9], "AVIF"),
                                        ("MSFT_texture_dds", b"DDS " + bytes(200), "cannot read DDS images")):
            self.picture(None, extension, image, True, status=2)
            self.assertIn(cause, self.messages)
        self.picture(None, BASISU, as_bc7(ktx2))
        self.assertIn("cannot read KTX2 (VkFormat 145) images", self.messages)

    def failures(self, image, reference, status=1):
        files = self.write("a", image), self.write("b", reference)
        done = self.glint("compare", *files, "--json", status=status)
        return "; ".join(strict_json(done.stdout)["failures"])

    def test_compare_reads_every_layer_of_a_ktx2(self):
        self.failures(sample("etc1s_alpha.ktx2"), sample("etc1s_alpha.png"), status=0)
        layers = sample("uastc_layers.ktx2")
        self.assertRegex(self.failures(layers, layers[:-16] + b"\x17" + bytes(15)), r"\Alayer 3: ")

    def test_compare_reads_every_frame_of_an_avif(self):
        self.needs_avif()
        sequence = sample("sequence.avif")
        self.failures(sequence, sequence, status=0)
        self.assertRegex(self.failures(sequence, sample("other_sequence.avif")), r"\Aframe 2: ")
