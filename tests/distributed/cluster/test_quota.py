import os

import pytest

from swarmshop.distributed.cluster.quota import usable_cores


def v1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": f"{quota}\n", f"{folder}/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/", {}, 8),
        ("0::/", {"cpu.max": "50000 100000\n"}, 1),
        ("0::/", {"cpu.max": "150000 100000\n"}, 2),
        ("0::/", {"cpu.max": "max 100000\n"}, 8),
        ("0::/", {"cpu.max": "9900000 100000\n"}, 8),
        ("0::/job/step", {"job/cpu.max": "300000 100000", "job/step/cpu.max": "max 100000"}, 3),
        ("0::/job", {"other/cpu.max": "100000 100000"}, 8),
        ("4:cpu,cpuacct:/docker/unseen", v1("cpu", 250000), 3),
        ("4:cpu,cpuacct:/", v1("cpu,cpuacct", -1), 8),
        ("5:memory:/a\n4:cpu,cpuacct:/b", v1("cpu,cpuacct/b", 400000) | v1("cpu/a", 1000), 4),
        ("nonsense", {"cpu.max": "1 0"}, 8),
    ],
)
def test_the_smallest_quota_above_the_process_limits_the_cores(
    tmp_path, monkeypatch, membership, files, cores
):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    for name, text in (files | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert usable_cores(tmp_path, tmp_path / "membership") == cores
