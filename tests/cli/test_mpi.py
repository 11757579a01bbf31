"""glint-mpi under Open MPI, with every rank on this machine."""
import os
import signal
import time

from gltf_models import waving_flag
from harness import (BUILD, TIMEOUT, GlintTest, ball_scene, endless_scene, growing_delays, moving_ball_scene,
                     strict_json)

GLINT_MPI = BUILD / "glint-mpi"
MPIRUN = ["mpirun", "--oversubscribe", "--bind-to", "none"]
ENVIRONMENT = {
    **os.environ,
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,tcp", "OMPI_MCA_btl_tcp_if_include": "lo",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    # Open MPI does not free all that it allocates.
    "ASAN_OPTIONS": "detect_leaks=0",
}


class MpiTest(GlintTest):
    def mpi(self, *words, status=0):
        return self.run_program(*MPIRUN, "-n", 3, GLINT_MPI, "render", *words, status=status, env=ENVIRONMENT)

    def assert_same_folders(self, count):
        self.assertEqual(self.files("many"), self.files("one"))
        self.assertEqual(len(self.files("one")), count)
        for name in self.files("one"):
            self.assertEqual(self.read(f"many/{name}"), self.read(f"one/{name}"), name)

    def test_shared_tiles_give_the_pixels_and_rays_of_one_process(self):
        self.write("a.json", moving_ball_scene())
        words = ["a.json", "--size", "300x200", "--spp", 4, "--frames", "2-3", "--pass", "depth",
                 "--format", "exr", "--transparent"]
        self.glint(*words, "-o", "one", "--stats", "one.json")
        self.mpi(*words, "-o", "many", "--stats", "many.json")
        self.assert_same_folders(4)
        self.assertEqual(*(strict_json(self.read(name))["rays"] for name in ("many.json", "one.json")))

    def test_every_rank_may_read_what_is_allowed(self):
        self.write("common/a.mtl", "newmtl m\nKd 0 1 0\n")
        self.write("model/a.obj", "mtllib ../common/a.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
        words = ["model/a.obj", "--size", "300x200", "--allow", "common", "--strict"]
        self.glint(*words, "-o", "one")
        self.mpi(*words, "-o", "many")
        self.assert_same_folders(1)

    def test_denoising_haze_motion_and_loops_are_shared_too(self):
        scene = moving_ball_scene()
        scene["objects"].append({"type": "csg", "operation": "difference", "objects": [
            {"type": "box", "min": [-2, -2, -2], "max": [2, 0, 2]},
            {"type": "sphere", "center": [0, 0, 2], "radius": 1}],
            "material": {"kt": 1, "scattering": 1, "abbe": 20}})
        self.write("a.json", scene)
        words = ["a.json", "--size", "100x70", "--spp", 4, "--denoise", "--integrator", "path",
                 "--set", "/camera/shutter=0.5", "--set", "/render/photons=5000"]
        for more in (["--format", "pfm"], ["--frames", "1-3", "--format", "gif"]):
            self.glint(*words, *more, "-o", "one/")
            self.mpi(*words, *more, "-o", "many/")
        self.assert_same_folders(2)

    def test_shared_frames_do_too_and_a_bad_scene_stops_nothing(self):
        self.write("a.json", moving_ball_scene())
        self.write("bad.json", "{")
        words = ["bad.json", "a.json", "--frames", "1-5", "--format", "pfm"]
        self.glint(*words, "-o", "one", status=2)
        done = self.mpi(*words, "-o", "many", status=2)
        self.assert_same_folders(5)
        self.assertRegex(done.stdout, "5 images rendered .*, 5 failed")

    def test_a_model_plays_its_animation_alike_on_every_rank(self):
        self.write("a.gltf", waving_flag())
        words = ["a.gltf", "--size", "64x48", "--frames", "all", "--fps", 8, "--variant", "red"]
        self.glint(*words, "-o", "one")
        self.mpi(*words, "-o", "many")
        self.assert_same_folders(5)

    def test_mistakes_are_reported_once(self):
        self.assertEqual(self.mpi("a.json", "--sise", status=2).stderr.count("unknown option"), 1)
        self.assertEqual(self.mpi("gone.json", status=2).stderr.count("gone.json: cannot read"), 1)

    def test_a_rank_with_other_files_ends_the_job_and_harms_nothing(self):
        self.write("here/a.json", ball_scene())
        self.write("here/a.png", "earlier")
        self.write("stale/a.json", ball_scene(background=1))
        self.write("empty/other.txt", "")
        for folder, cause in {"stale": "a.json has changed", "empty": "a.json: cannot read"}.items():
            start = f'if [ "$OMPI_COMM_WORLD_RANK" = 0 ]; then cd here; else cd {folder}; fi; exec "$@"'
            done = self.run_program(*MPIRUN, "-n", 2, "sh", "-c", start, "sh", GLINT_MPI, "a.json",
                                    "-o", "a.png", status=2, env=ENVIRONMENT)
            self.assertRegex(done.stderr, f"rank 1 on .*{cause}")
            self.assertEqual(self.read("here/a.png"), b"earlier")

    def test_an_interrupted_job_keeps_its_tiles(self):
        for scenes in (["a"], ["b", "c"]):
            names = [self.write(f"{scene}.json", endless_scene()) for scene in scenes]
            for delay in growing_delays():
                job = self.start(*MPIRUN, "-n", 2, GLINT_MPI, *names, "--threads", 1, env=ENVIRONMENT)
                time.sleep(1 + delay)
                job.send_signal(signal.SIGINT)
                self.assertNotEqual(job.wait(TIMEOUT), 0)
                if saved := all(self.exists(f"{scene}.png.checkpoint") for scene in scenes):
                    break
                self.assertLess(delay, 30)
            self.assertTrue(saved)
