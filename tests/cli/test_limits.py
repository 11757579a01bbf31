"""Containers' limits, from mock files, and systems that refuse threads."""
import os
import resource
import unittest

from harness import BUILD, GlintTest, ball_scene, strict_json

VERSION_2 = {
    "proc/self/cgroup": "0::/jobs/7\n",
    "proc/self/mountinfo": "30 20 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw\n",
    "sys/fs/cgroup/jobs/cpu.max": "50000 100000\n",
    "sys/fs/cgroup/jobs/memory.max": "max\n",
    "sys/fs/cgroup/jobs/7/cpu.max": "max 100000\n",
    "sys/fs/cgroup/jobs/7/memory.max": f"{64 << 20}\n",
}
# As Docker mounts it, with the container's own group as the root.
VERSION_1 = {
    "proc/self/cgroup": "5:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc\n2:cpuset:/\n0::/\n",
    "proc/self/mountinfo": "31 20 0:27 /docker/abc /sys/fs/cgroup/cpu,cpuacct ro - "
                           "cgroup cgroup rw,cpu,cpuacct\n"
                           "32 20 0:28 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n",
    "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": "100000\n",
    "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
    "sys/fs/cgroup/memory/memory.limit_in_bytes": f"{64 << 20}\n",
}


class LimitTest(GlintTest):
    def setUp(self):
        super().setUp()
        self.write("a.json", ball_scene())

    def container(self, root, files):
        for name, text in files.items():
            self.write(f"{root}/{name}", text)
        return {**os.environ, "GLINT_SYSTEM_ROOT": str(self.folder / root)}

    def threads(self, *words, **options):
        return strict_json(self.glint("a.json", "--stats", "-", *words, **options).stdout)["threads"]

    def test_both_versions_limit_threads_and_memory(self):
        for root, files in {"v1": VERSION_1, "v2": VERSION_2}.items():
            env = self.container(root, files)
            self.assertEqual(self.threads(env=env), 1)
            self.assertEqual(self.threads("--threads", 3, env=env), 3)
            # 16 MiB, the pixels, and as much again for the file. BMP's writer wants a copy of its own.
            for size, output, needed in (("2048x2048", "a.exr", 112), ("2048x2048", "a.pfm", 112),
                                         ("4096x4096", "a.png", 112), ("4096x2048", "a.bmp", 88)):
                done = self.glint("a.json", "--size", size, "-o", output, env=env, status=2)
                self.assertIn(f"need {needed} MiB, and the container's memory is limited to 64 MiB",
                              done.stderr)

    def test_loose_and_malformed_limits_change_nothing(self):
        for quota in ("max 100000", "-1 100000", "100000", "1 0", "", "999999999999 1000"):
            env = self.container("root", {**VERSION_2, "sys/fs/cgroup/jobs/cpu.max": quota})
            self.assertEqual(self.threads(env=env), len(os.sched_getaffinity(0)), quota)

    @unittest.skipIf("GLINT_SANITIZE:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text(),
                     "AddressSanitizer needs terabytes of address space")
    def test_it_goes_on_with_the_threads_that_it_can_start(self):
        def limit_address_space():
            resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

        self.glint("a.json", "-o", "free.png")
        self.assertLess(self.threads("--threads", 1000, preexec_fn=limit_address_space), 256)
        self.assertEqual(self.read("a.png"), self.read("free.png"))
