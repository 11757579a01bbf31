"""Which files a model may read, and what becomes of those that it may not."""
import io
import json
import os
import shutil
import struct
import zipfile

from harness import GlintTest, ball_scene, strict_json

GREEN = b"P6 1 1 255 \x00\xff\x00"
CORNERS = struct.pack("<9f6f", 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1)
FACE = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl m\nf 1/1 2/1 3/1\n"


def zipped(members):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writer:
        for name, text in members.items():
            writer.writestr(name, text)
    return archive.getvalue()


def gltf(buffer, image=None):
    model = {"asset": {"version": "2.0"}, "nodes": [{"mesh": 0}],
             "buffers": [{"byteLength": 60, "uri": buffer}], "bufferViews": [{"buffer": 0, "byteLength": 60}],
             "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 3},
                           {"bufferView": 0, "componentType": 5126, "type": "VEC2", "count": 3}],
             "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": 0}]}],
             "materials": [{}]}
    if image:
        model.update(images=[{"uri": image}], textures=[{"source": 0}],
                     materials=[{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}])
    return json.dumps(model)


def ply(image):
    properties = "".join(f"property float {name}\n" for name in "xyzuv")
    return (f"ply\nformat ascii 1.0\ncomment TextureFile {image}\nelement vertex 3\n{properties}"
            "element face 1\nproperty list uchar int vertex_indices\nend_header\n"
            "0 0 0 0 0\n1 0 0 1 0\n0 1 0 0 1\n3 0 1 2\n")


def collada(image):
    return f"""<COLLADA version="1.4.1">
    <library_images><image id="i"><init_from>{image}</init_from></image></library_images>
    <library_effects><effect id="e"><profile_COMMON><technique sid="t"><lambert>
    <diffuse><texture texture="i" texcoord="c"/></diffuse></lambert></technique></profile_COMMON></effect>
    </library_effects><library_materials><material id="m"><instance_effect url="#e"/></material>
    </library_materials><library_geometries><geometry id="g"><mesh><source id="p">
    <float_array id="a" count="9">0 0 0 1 0 0 0 1 0</float_array><technique_common>
    <accessor source="#a" count="3" stride="3"><param name="X" type="float"/><param name="Y" type="float"/>
    <param name="Z" type="float"/></accessor></technique_common></source>
    <vertices id="v"><input semantic="POSITION" source="#p"/></vertices><triangles count="1" material="m">
    <input semantic="VERTEX" source="#v" offset="0"/><p>0 1 2</p></triangles></mesh></geometry>
    </library_geometries><library_visual_scenes><visual_scene id="s"><node><instance_geometry url="#g">
    <bind_material><technique_common><instance_material symbol="m" target="#m"/></technique_common>
    </bind_material></instance_geometry></node></visual_scene></library_visual_scenes>
    <scene><instance_visual_scene url="#s"/></scene></COLLADA>"""


def three_mf(image):
    return zipped({
        "_rels/.rels": '<Relationships><Relationship Type="/3dmodel" Target="/3D/a.model"/></Relationships>',
        "3D/a.model": f"""<model xmlns:m="m"><resources>
        <m:texture2d id="1" path="{image}"/><m:texture2dgroup id="2" texid="1"><m:tex2coord u="0" v="0"/>
        </m:texture2dgroup><object id="3" pid="2" pindex="0"><mesh><vertices><vertex x="0" y="0" z="0"/>
        <vertex x="1" y="0" z="0"/><vertex x="0" y="0" z="1"/></vertices><triangles>
        <triangle v1="0" v2="1" v3="2" pid="2" p1="0"/></triangles></mesh></object></resources>
        <build><item objectid="3"/></build></model>"""})


class ConfinementTest(GlintTest):
    def setUp(self):
        super().setUp()
        self.write("private/photo.ppm", GREEN)
        self.write("upload/corners.bin", CORNERS)

    def obj(self, image):
        self.write("upload/a.mtl", f"newmtl m\nmap_Kd {image}\n")
        return self.write("upload/a.obj", "mtllib a.mtl\n" + FACE)

    def models_with(self, image):
        """One of each format that this build reads, and that can name an image outside the file."""
        formats = self.glint("--version").stdout.split()
        contents = {"gltf": gltf("corners.bin", image), "ply": ply(image), "dae": collada(image),
                    "zae": zipped({"a.dae": collada(image)})}
        return [self.obj(image)] + [self.write(f"upload/a.{kind}", contents[kind])
                                    for kind in contents if kind in formats]

    def link(self, name, target):
        os.symlink(target, self.folder / name)

    def assert_reads(self, file, *words, **options):
        """Also checks that the file is among those listed."""
        listed = self.glint("check", *words, "--json", "--strict", **options).stdout
        [report] = strict_json(listed)["scenes"]
        read = [(self.folder / name).resolve() for name in report["files"]]
        self.assertIn((self.folder / file).resolve(), read)

    def assert_as_if_missing(self, outside, *words, status=0, **options):
        """What is printed and drawn is the same with the folder `outside` and without it."""
        def outcome():
            check = self.glint("check", *words, "--json", status=status, **options)
            render = self.glint(*words, "--size", "8x8", "-q", "-o", "out.ppm", status=status, **options)
            return check.stdout, check.stderr, render.stderr, status or self.read("out.ppm")

        present = outcome()
        shutil.move(self.folder / outside, self.folder / "away")
        absent = outcome()
        shutil.move(self.folder / "away", self.folder / outside)
        self.assertEqual(present, absent)
        return present[1]

    def test_no_reader_takes_an_image_from_outside_unless_allowed(self):
        self.link("upload/link.ppm", "../private/photo.ppm")
        self.link("upload/door", self.folder / "private")
        self.write("other/empty", "")
        for image in ("../private/photo.ppm", f"{self.folder}/private/photo.ppm", "link.ppm",
                      "door/photo.ppm", "..\\PRIVATE\\Photo.ppm"):
            for model in self.models_with(image):
                with self.subTest(image=image, model=model):
                    self.assertIn("--allow", self.assert_as_if_missing("private", model))
                    self.assert_reads("private/photo.ppm", model, "--allow", "other", "--allow", "private")

    def test_3mf_reads_only_from_its_archive(self):
        if "3mf" not in self.glint("--version").stdout.split():
            self.skipTest("needs libzip and pugixml")
        model = self.write("upload/a.3mf", three_mf("../private/photo.ppm"))
        self.assertIn("cannot find the texture", self.assert_as_if_missing("private", model))
        self.glint("test", model, "--update", status=2)
        self.assertFalse(self.exists("upload/references/a.png"))

    def test_libraries_and_buffers_are_confined_too(self):
        self.write("private/a.mtl", "newmtl m\nKd 0 1 0\n")
        self.write("private/secret.bin", CORNERS)
        self.write("upload/b.obj", "mtllib ../private/a.mtl\n" + FACE)
        self.write("upload/b.gltf", gltf("../private/secret.bin"))
        self.assertIn("--allow", self.assert_as_if_missing("private", "upload/b.obj"))
        self.assertIn("--allow", self.assert_as_if_missing("private", "upload/b.gltf", status=2))
        self.assert_reads("private/a.mtl", "upload/b.obj", "--allow", "private")
        self.assert_reads("private/secret.bin", "upload/b.gltf", "--allow", ".")
        # The library that goes by the model's name.
        self.link("upload/c.mtl", "../private/a.mtl")
        self.assert_as_if_missing("private", self.write("upload/c.obj", FACE))

    def test_a_way_through_the_outside_does_not_tell_what_is_there(self):
        self.write("upload/deep/own.ppm", GREEN)
        self.link("upload/link.ppm", "../private/../upload/deep/own.ppm")
        self.link("upload/textures", "../private")
        for image in ("../private/../upload/deep/own.ppm", "link.ppm", "../upload/deep/own.ppm", "photo.ppm"):
            self.assert_as_if_missing("private", self.obj(image))

    def test_a_folder_whose_name_only_starts_alike_is_outside(self):
        self.write("upload2/photo.ppm", GREEN)
        self.assertIn("--allow", self.assert_as_if_missing("upload2", self.obj("../upload2/photo.ppm")))

    def test_neighbours_serve_images_and_libraries_but_not_buffers(self):
        for name in ("textures", "Materials", "MAPS", "images/deep"):
            for model in self.models_with("../" + self.write(f"{name}/wood.ppm", GREEN)):
                self.assert_reads(f"{name}/wood.ppm", model)
        self.write("Materials/b.mtl", "newmtl m\nmap_Kd ../textures/wood.ppm\n")
        self.write("upload/b.obj", "mtllib ../materials/b.mtl\n" + FACE)
        self.assert_reads("textures/wood.ppm", "upload/b.obj")
        self.write("textures/b.bin", CORNERS)
        self.assert_refused(["check", self.write("upload/b.gltf", gltf("../textures/b.bin"))], "--allow")

    def test_a_neighbour_that_is_or_holds_a_link_gives_no_more(self):
        self.link("textures", "private")
        self.write("maps/empty", "")
        self.link("maps/photo.ppm", "../private/photo.ppm")
        for image in ("../textures/photo.ppm", "../maps/photo.ppm"):
            self.assertIn("--allow", self.assert_as_if_missing("private", self.obj(image)))

    def test_links_that_stay_inside_and_folders_named_through_links_work(self):
        self.write("upload/deep/own.ppm", GREEN)
        self.link("upload/link.ppm", "deep/own.ppm")
        self.link("alias", "upload")
        self.link("loop", "loop")
        for image in ("link.ppm", self.folder / "alias/deep/own.ppm", "../loop/deep/own.ppm"):
            self.obj(image)
            self.assert_reads("upload/deep/own.ppm", "alias/a.obj")

    def test_standard_input_gets_only_what_is_allowed(self):
        self.write("private/a.mtl", "newmtl m\nmap_Kd photo.ppm\n")
        for library in ("private/a.mtl", "a.mtl"):
            words, text = ["-", "--input-format", "obj"], f"mtllib {library}\n{FACE}"
            self.assertIn("--allow", self.assert_as_if_missing("private", *words, input=text))
            self.assert_reads("private/photo.ppm", *words, "--allow", "private", input=text)

    def test_a_scene_reads_anything_but_its_models_do_not(self):
        self.obj("../private/photo.ppm")
        material = {"name": "red", "kd": {"file": "../private/photo.ppm"}}
        self.write("scenes/free.json", ball_scene(materials=[material]))
        self.assert_reads("private/photo.ppm", "scenes/free.json")
        self.write("a.json", ball_scene(objects=[{"type": "mesh", "file": "upload/a.obj"}]))
        self.assertIn("--allow", self.assert_as_if_missing("private", "a.json"))
        self.assert_reads("private/photo.ppm", "a.json", "--allow", "private")

    def test_a_folder_brings_no_model_from_outside(self):
        self.write("private/secret.obj", FACE.replace("usemtl m\n", ""))
        shutil.copy(self.folder / "private/secret.obj", self.folder / "upload/own.obj")
        self.link("upload/in.obj", "own.obj")
        self.link("upload/out.obj", "../private/secret.obj")
        self.assertIn("--allow", self.glint("upload", "--size", "8x8", "-o", "some").stderr)
        self.assertEqual(self.files("some"), ["in.png", "own.png"])
        self.glint("upload", "--size", "8x8", "-o", "all", "--allow", "private")
        self.assertEqual(self.files("all"), ["in.png", "out.png", "own.png"])

    def test_allow_needs_a_folder_and_works_in_probe(self):
        model = self.obj("../private/photo.ppm")
        self.assert_refused([model, "--allow", "nowhere"], "--allow", "nowhere")
        self.glint("probe", model, 1, 1, "--strict", status=2)
        self.glint("probe", model, 1, 1, "--strict", "--allow", "private")

    def test_test_stores_no_picture_that_lacks_a_file(self):
        self.write("upload/packed.dds", b"DDS " + bytes(200))
        words = ["test", "--size", "8x8", "--update", "--references", "stored"]
        self.write("upload/b.obj", "mtllib gone.mtl\n" + FACE)
        self.write("b.json", ball_scene(objects=[{"type": "mesh", "file": "upload/a.obj"}]))
        for image in ("gone.ppm", "packed.dds", "../private/photo.ppm"):
            for subject in (self.obj(image), "upload/b.obj", "b.json"):
                done = self.glint(*words, subject, status=2)
                self.assertIn("--allow-missing", done.stdout + done.stderr)
                self.assertEqual(self.files("stored"), [])
        self.assertIn("warning", self.glint(*words, "upload/a.obj", "--allow-missing").stderr)
        self.glint(*words, "b.json", "--allow", "private")
        self.assertEqual(self.files("stored"), ["a.png", "b.png"])
