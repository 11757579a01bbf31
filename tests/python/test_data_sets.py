"""Cameras as matrices, their files, and the passes that go with them."""
import json
import struct
import zlib

import glint
import numpy as np
from harness import PROJECT, GlintTest, ball_scene, moving_ball_scene, png_chunks

SMALL = ["--size", "48x30", "--spp", 1]


def still_life(**more):
    objects = [
        {"type": "sphere", "name": "ball", "center": [1, 0, 0], "radius": 1, "material": "red"},
        {"type": "box", "name": "crate", "min": [-2, -1, -1], "max": [-0.5, 0.5, 1], "material": "blue"},
    ]
    return ball_scene(
        objects=objects,
        materials=[{"name": "red", "kd": [1, 0, 0]}, {"name": "blue", "kd": [0, 0, 1]}],
        **more,
    )


class DataSets(GlintTest):
    def array(self, name):
        return np.array(self.pixels(name))

    def levels(self, name):
        """The first channel of a 16-bit RGB PNG, and its stamp."""
        png = self.read(name)
        width, height = struct.unpack(">II", png[16:24])
        data = zlib.decompress(b"".join(body for kind, body in png_chunks(png) if kind == b"IDAT"))
        rows = np.zeros((height + 1, 6 * width + 6), int)
        for y, line in enumerate(np.frombuffer(data, np.uint8).reshape(height, -1).astype(int)):
            for x, byte in enumerate(line[1:]):
                left, above, corner = rows[y + 1, x], rows[y, x + 6], rows[y, x]
                paeth = min((left, above, corner), key=lambda each: abs(left + above - corner - each))
                rows[y + 1, x + 6] = (byte + (0, left, above, (left + above) // 2, paeth)[line[0]]) % 256
        return rows[1:, 6::6] * 256 + rows[1:, 7::6], png

    def assert_consistent(self, *words):
        """Each pixel's position projects to its centre, and its z unprojects to its position."""
        self.glint(
            *words,
            "--spp",
            1,
            "--pass",
            "z,position",
            "--format",
            "pfm",
            "-o",
            "out/",
            "--write-cameras",
            "out/t.json",
        )
        listing = json.loads(self.read("out/t.json"))
        for frame in listing["frames"]:
            z, position = (
                self.array("out/" + frame["file_path"].replace("pfm", name + ".pfm"))
                for name in ("z", "position")
            )
            hit, matrix = z[..., 0] > 0, np.array(frame["transform_matrix"])
            self.assertGreater(hit.sum(), 20)
            rows, columns = np.nonzero(hit)
            depth = z[hit][:, 0]
            spread = 1 if frame["camera_model"] == "ORTHOGRAPHIC" else depth
            local = (position[hit] - matrix[:3, 3]) @ matrix[:3, :3]
            np.testing.assert_allclose(
                frame["cx"] + frame["fl_x"] * local[:, 0] / spread, columns + 0.5, atol=0.01
            )
            np.testing.assert_allclose(
                frame["cy"] - frame["fl_y"] * local[:, 1] / spread, rows + 0.5, atol=0.01
            )
            np.testing.assert_allclose(-local[:, 2], depth, atol=1e-4)
        return listing

    def test_written_cameras_agree_with_the_pixels_and_render_them_again(self):
        self.write("a.json", still_life())
        self.write(
            "flat.json",
            still_life(
                camera={
                    "type": "orthographic",
                    "eye": [1, 2, 5],
                    "look_at": [0, 0, 0],
                    "height": 4,
                    "shift": [0.1, 0.2],
                }
            ),
        )
        for words in (
            ["a.json", "--orbit", 3],
            ["a.json", "--views", "top,iso"],
            ["a.json", "--turntable", 2],
            ["flat.json"],
            ["a.json", "--crop", "20,10,30x30"],
            ["a.json", "--set", '/camera/intrinsics={"fx": 50, "fy": 80, "cx": 20, "cy": 30}'],
            ["a.json", "--set", "/camera/mirrored=true"],
        ):
            with self.subTest(words):
                frames = self.assert_consistent(*words)["frames"]
                self.glint(
                    words[0], "--cameras", "out/t.json", "--spp", 1, "--pass", "z", "-o", "again/#.pfm"
                )
                for number, frame in enumerate(frames, 1):
                    np.testing.assert_allclose(
                        self.array(f"again/{number}.z.pfm"),
                        self.array("out/" + frame["depth_file_path"]),
                        atol=1e-3,
                    )

    def test_an_orbit_covers_the_hemisphere_evenly_and_names_the_ids(self):
        self.glint(
            self.write("a.json", still_life()),
            "--orbit",
            40,
            *SMALL,
            "--pass",
            "id,material",
            "-o",
            "#.pfm",
            "--write-cameras",
            "t.json",
        )
        listing = json.loads(self.read("t.json"))
        self.assertEqual(
            (listing["ids"], listing["materials"]), ({"1": "ball", "2": "crate"}, {"1": "red", "2": "blue"})
        )
        eyes = np.array([frame["transform_matrix"] for frame in listing["frames"]])[:, :3, 3]
        distances = np.linalg.norm(eyes, axis=1)
        np.testing.assert_allclose(distances, distances[0])
        np.testing.assert_allclose(eyes.mean(0) / distances[0], [0, 0.5, 0], atol=0.02)
        for number in (1, 17, 40):
            ids = self.array(f"{number}.id.pfm")
            np.testing.assert_array_equal(ids, self.array(f"{number}.material.pfm"))
            self.assertEqual(ids.sum(), ids[1:-1, 1:-1].sum())

    def test_a_file_of_nerfs_own_kind(self):
        pose = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 5], [0, 0, 0, 1]]
        angle = 2 * np.arctan(np.tan(np.radians(20)) * 65 / 49)
        self.write(
            "t.json",
            {
                "camera_angle_x": angle,
                "frames": [{"file_path": "./train/r_0", "rotation": 0.01, "transform_matrix": pose}],
            },
        )
        self.glint(self.write("a.json", ball_scene()), "--cameras", "t.json", "-o", "b.pfm")
        self.glint("a.json", "-o", "a.pfm")
        np.testing.assert_allclose(self.array("b.0001.pfm"), self.array("a.pfm"), atol=1e-4)
        self.assert_refused(
            ["a.json", "--cameras", "t.json", "--write-cameras", "t.json"], "will not overwrite"
        )
        self.assert_refused(["a.json", "--write-cameras", "t.json"], "not a list of cameras of glint's")
        self.write("t.json", {"frames": [{"transform_matrix": np.transpose(pose).tolist()}]})
        self.assert_refused(
            ["a.json", "--cameras", "t.json"], "t.json:1:", "/frames/0/transform_matrix", "by rows"
        )

    def test_motion_is_where_each_point_is_in_the_next_picture(self):
        self.write("a.json", moving_ball_scene())
        for words, shift in (
            (["--frames", "1-2"], [0.5, 0, 0]),
            (["--orbit", 2], 0),
            (["--turntable", 12, "--frames", "1-2"], [0.5, 0, 0]),
        ):
            self.glint(
                "a.json", *words, "--pass", "position,motion,id", "-o", "#.pfm", "--write-cameras", "t.json"
            )
            later = json.loads(self.read("t.json"))["frames"][1]
            hit, matrix = self.array("1.id.pfm")[..., 0] > 0, np.array(later["transform_matrix"])
            local = (self.array("1.position.pfm")[hit] + shift - matrix[:3, 3]) @ matrix[:3, :3]
            landed = [later["cx"], later["cy"]] + [-later["fl_x"], later["fl_y"]] * local[:, :2] / local[
                :, 2:
            ]
            np.testing.assert_allclose(
                np.argwhere(hit)[:, ::-1] + 0.5 + self.array("1.motion.pfm")[hit][:, :2], landed, atol=0.01
            )

    def test_shares_of_light_add_up(self):
        shares = ["emission", "direct", "indirect"]
        for name, options in (
            ("glass", {}),
            ("prism", {}),
            ("haze", {}),
            ("depth-cue", {}),
            ("caustics", {"photons": 2000}),
            ("cornell-box", {"noise_target": 0.1, "samples": 100}),
            ("cornell-box", {"filter": "mitchell"}),
            ("image-textures", {"transparent": True}),
            ("motion-blur", {"integrator": "path"}),
        ):
            renderer = glint.Renderer(glint.load(PROJECT / "scenes" / f"{name}.json"))
            frame = renderer.render(
                **{"size": (20, 14), "samples": 4, "denoise": False, **options}, passes=shares
            )
            np.testing.assert_allclose(
                sum(frame[share][..., :3] for share in shares),
                frame["color"][..., :3],
                1e-5,
                1e-6,
                err_msg=name,
            )

    def test_shares_of_light_are_the_terms_of_their_series(self):
        room = ball_scene(
            materials=[{"name": "red", "kd": 0.5, "ke": 1}],
            lights=[],
            camera={"eye": [0, 0, 0.1], "look": [0, 0, -1]},
        )
        lit = ball_scene(
            materials=[{"name": "red", "kd": 0.5, "ke": 0.3}],
            ambient=0.2,
            camera={"eye": [0, 0, 5], "look": [0, 0, -1], "fov": 0.1},
        )
        for scene, integrator, wanted in ((room, "path", (1, 0.5, 0.5)), (lit, "whitted", (0.3, 0.5, 0.1))):
            frame = glint.Renderer(glint.Scene(scene)).render(
                size=8, samples=256, integrator=integrator, passes=["emission,direct,indirect"]
            )
            np.testing.assert_allclose(
                [frame[share].mean() for share in ("emission", "direct", "indirect")], wanted, 0.02
            )

    def test_layers_and_formats_of_passes(self):
        self.glint(self.write("a.json", still_life()), *SMALL, "--pass", "z,normal", "--layers")
        for channel in (b"R", b"z.Z", b"normal.X", b"normal.Z"):
            self.assertIn(channel + b"\0\2\0\0\0", self.read("a.exr"))
        self.glint("a.json", *SMALL, "--pass", "z,normal", "--pass-format", "exr", "-o", "b.png")
        self.glint("a.json", *SMALL, "--pass", "z,normal", "--layers", "-o", "c.png")
        frame = glint.Renderer(glint.load(self.folder / "a.json")).render(
            size=(48, 30), passes=["normal", "z"]
        )
        frame.save(self.folder / "d.exr", layers=True)
        self.assertEqual(
            self.files(),
            ["a.exr", "a.json", "b.normal.exr", "b.png", "b.z.exr", "c.layers.exr", "c.png", "d.exr"],
        )
        for first, second in (("a.exr", "c.layers.exr"), ("a.exr", "d.exr"), ("b.png", "c.png")):
            self.glint("compare", first, second)
        self.assertTrue(glint.compare(frame["z"], self.folder / "b.z.exr"))
        self.assert_refused(["a.json", "--pass", "z", "--layers", "--sheet", "-o", "e.png"], "sheet")

    def test_sixteen_bits_hold_ids_and_depths(self):
        far = {"type": "sphere", "center": [0, 0, 9], "radius": 0.01}
        for scale, more, unit in ((1, [], 0.001), (100, [], 0.1), (1, ["--depth-unit", 0.01], 0.01)):
            scene = ball_scene(
                camera={"eye": [0, 0, 5 * scale], "look": [0, 0, -1]},
                objects=[far] * 299 + [{**far, "center": [0, 0, -5 * scale], "radius": 2 * scale}],
            )
            self.glint(
                self.write("a.json", scene),
                *SMALL,
                *more,
                "--pass",
                "id,z",
                "--bits",
                16,
                "--pass-format",
                "png",
                "-o",
                "a.pfm",
            )
            self.glint("a.json", *SMALL, "--pass", "z", "-o", "b.pfm")
            depth = self.array("b.z.pfm")[..., 0]
            np.testing.assert_array_equal(self.levels("a.id.png")[0], 300 * (depth > 0))
            levels, png = self.levels("a.z.png")
            unit = float(png.split(b"depth unit ")[1].split(b")")[0]) if scale > 1 else unit
            self.assertIn(f"depth unit {unit}".encode(), png)
            np.testing.assert_allclose(levels * unit, depth, atol=0.501 * unit)
