"""The Python module, against the command line."""
import os
import re
import signal
import sys
import threading

import glint
import numpy as np
from harness import PROJECT, GlintTest, ball_scene, endless_scene, moving_ball_scene

EYE = {"eye": [1, 2, 6], "look_at": [0, 0, 0], "fov": 30}


def hills(side):
    """Vertices and faces."""
    x, z = np.meshgrid(*[np.linspace(-1, 1, side)] * 2)
    first = (np.arange(side - 1)[:, None] * side + np.arange(side - 1)).ravel()
    return (
        np.column_stack([x.ravel(), np.sin(4 * x * z).ravel() / 3, z.ravel()]).astype(np.float32),
        np.column_stack([first, first + side, first + side + 1, first + 1]),
    )


class Module(GlintTest):
    def rendered(self, *words):
        self.glint(*words, "-o", "cli.pfm")
        return np.float32(self.pixels("cli.pfm"))

    def test_pixels_and_files_are_the_command_lines(self):
        for name in ("glass.json", "cornell-box.json", "assets/knot.ply"):
            file = PROJECT / "scenes" / name
            frame = glint.Renderer(glint.load(file)).render(size=(33, 20), samples=3, passes=["z", "id"])
            self.assertEqual((frame["color"].shape, frame["color"].dtype), ((20, 33, 3), np.float32))
            np.testing.assert_array_equal(
                frame["color"], self.rendered(file, "--size", "33x20", "--spp", 3, "--pass", "z")
            )
            np.testing.assert_array_equal(frame["z"], np.float32(self.pixels("cli.z.pfm")))
            self.assertTrue(glint.compare(frame["color"], self.folder / "cli.pfm").passed)
            frame.save(self.folder / "a.png")
            self.glint(file, "--size", "33x20", "--spp", 3, "--pass", "z,id", "-o", "b.png")
            for ending in ("png", "z.png", "id.png"):
                self.glint("compare", "a." + ending, "b." + ending)
            self.assertEqual(frame._repr_png_(), self.read("a.png"))

    def test_other_cameras_have_the_command_lines_pixels_too(self):
        matrix = {
            "matrix": [[1, 0, 0, 0.1], [0, 0.8, 0.6, 3], [0, -0.6, 0.8, 4], [0, 0, 0, 1]],
            "intrinsics": {"fx": 70, "cx": 20},
        }
        for side, camera, exact in ((5, EYE, False), (60, matrix, False), (60, EYE, True)):
            vertices, faces = hills(side)
            scene = {
                "version": 1,
                "render": {"width": 48, "height": 32, "samples": 2},
                "objects": [
                    {
                        "type": "mesh",
                        "vertices": vertices.tolist(),
                        "faces": faces.tolist(),
                        "shading": "smooth",
                    }
                ],
            }
            wanted = self.rendered(self.write("a.json", {**scene, "lights": "studio", "camera": camera}))
            scene["objects"][0].update(vertices=vertices, faces=faces)
            renderer = glint.Renderer(glint.Scene({**scene, "lights": "studio"}), threads=3)
            renderer.render(camera={"view": "top"})
            np.testing.assert_array_equal(renderer.render(camera=camera, exact=exact)["color"], wanted)

    def test_arrays_stand_for_images(self):
        levels = np.random.default_rng(1).integers(0, 256, (5, 7, 3), np.uint8)
        self.write("a.ppm", b"P6 7 5 255\n" + levels.tobytes())
        self.write("a.pfm", b"PF\n7 5\n-1\n" + np.float32(levels / 100)[::-1].tobytes())
        wanted = self.rendered(
            self.write(
                "a.json",
                ball_scene(
                    background={"file": "a.pfm"}, materials=[{"name": "red", "kd": {"file": "a.ppm"}}]
                ),
            )
        )
        scene = ball_scene(
            background=np.float32(levels / 100),
            materials=[{"name": "red", "kd": {"file": np.asfortranarray(levels)}}],
        )
        np.testing.assert_array_equal(glint.Renderer(glint.Scene(scene)).render()["color"], wanted)
        self.assertTrue(glint.compare(levels, self.folder / "a.ppm"))
        self.assertIn(
            "flipped", glint.compare(levels[::-1], self.folder / "a.ppm", max_pixels="1%").likely_cause
        )

    def test_objects_move_for_one_frame(self):
        vertices, faces = hills(60)
        ground = {"type": "mesh", "name": "ground", "vertices": vertices, "faces": faces, "material": "red"}
        renderer = glint.Renderer(glint.Scene(ball_scene(camera=EYE, objects=[ground])))
        before = renderer.render()["color"]
        turn = [[0, 0, 1, 0.5], [0, 1, 0, 0], [-1, 0, 0, 0], [0, 0, 0, 1]]
        moved = renderer.render(transforms={"ground": turn}, passes="position")
        there = glint.Scene(ball_scene(camera=EYE, objects=[{**ground, "transform": [{"matrix": turn}]}]))
        np.testing.assert_allclose(
            moved["position"], glint.Renderer(there).render(passes="position")["position"], atol=1e-4
        )
        np.testing.assert_array_equal(renderer.render()["color"], before)
        with self.assertRaisesRegex(glint.Error, 'did you mean "ground"'):
            renderer.render(transforms={"groud": [1, 0, 0]})

    def test_motion_leads_to_the_next_state(self):
        flat = {"type": "orthographic", "eye": [0, 0, 5], "look": [0, 0, -1], "height": 4.9}
        renderer = glint.Renderer(glint.Scene({**moving_ball_scene(), "camera": flat}))
        for later, shift in (
            (None, [5, 0, 0]),
            ({"transforms": {"/objects/0": [0, 0.2, 0]}}, [0, -2, 0]),
            ({"camera": {"eye": [0.3, 0, 5]}}, [-3, 0, 0]),
        ):
            np.testing.assert_allclose(
                renderer.render(frame=3, passes="motion", next=later)["motion"][24, 32], shift, atol=1e-4
            )

    def test_bad_input_raises_the_command_lines_message(self):
        file = self.folder / self.write("bad.json", ball_scene(ambient="bright"))
        with self.assertRaises(glint.Error) as raised:
            glint.load(file)
        self.assertIn(str(raised.exception), self.glint(file, status=2).stderr)
        vertices, faces = hills(3)
        for mesh, cause in (
            ({"faces": faces + 2}, "/objects/0/faces/2/2: vertex index 9"),
            ({"vertices": vertices * np.nan}, "/vertices/0/0"),
            ({"vertices": vertices[:, :2]}, "3 numbers"),
            ({"uvs": vertices[1:, :2]}, "one for each vertex"),
            ({"material": {"kd": np.ones((2, 2, 5))}}, "channels"),
            ({"name": object()}, "object"),
        ):
            with self.assertRaisesRegex(glint.Error, cause):
                glint.Scene({"objects": [{"type": "mesh", "vertices": vertices, "faces": faces, **mesh}]})
        renderer = glint.Renderer(glint.Scene(ball_scene()))
        for options in (
            {"size": (0, 4)},
            {"size": (1, 2, 3)},
            {"passes": ["zz"]},
            {"sampels": 2},
            {"camera": {"matrix": np.ones((4, 4))}},
        ):
            self.assertRaises(glint.Error, renderer.render, **options)
        self.assertRaises(
            glint.Error, glint.load, self.folder / self.write("bad.obj", b"v 0 0 0\nf \xff\xfe 1 1")
        )
        self.assertEqual(renderer.render(size=4)["color"].shape, (4, 4, 3))

    def test_warnings_are_pythons(self):
        file = self.folder / self.write("a.obj", "mtllib gone.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
        with self.assertWarnsRegex(glint.SceneWarning, "gone.mtl"):
            glint.load(file)
        self.assertRaises(glint.Error, glint.load, file, strict=True)

    def test_another_thread_runs_meanwhile_and_can_interrupt(self):
        signal.signal(signal.SIGINT, signal.default_int_handler)
        renderer, begun = glint.Renderer(glint.Scene(endless_scene())), threading.Event()
        threading.Thread(target=lambda: begun.wait() and os.kill(os.getpid(), signal.SIGINT)).start()
        self.assertRaises(KeyboardInterrupt, renderer.render, progress=lambda share: begun.set())
        shares = []
        renderer.render(samples=1, max_depth=1, progress=shares.append)
        self.assertEqual(shares[-1], 1)

    def test_the_manuals_example_runs(self):
        for code in re.findall(r"```python\n(.*?)```", (PROJECT / "docs/python.md").read_text(), re.S):
            self.run_program(sys.executable, "-c", code)
        self.assertIn("wave.png", self.files())
