"""The binding's build, on platforms that these tests can only imitate."""

import platform
import runpy
import sys
import sysconfig
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder
from packaging.tags import mac_platforms

from tests.programs import STRICT, run

ROOT = Path(__file__).parents[2]
HOST = ROOT / "csrc" / "host"


@pytest.fixture
def platform_tag(monkeypatch, tmp_path):
    """The wheel's platform on a machine that describes itself so."""
    builder = WheelBuilder(str(ROOT))
    hook_class = runpy.run_path(str(HOST / "build_hook.py"))["BindingHook"]
    hook = hook_class(str(ROOT), {}, builder.config, builder.metadata, str(tmp_path), "wheel")
    sysconfig.get_config_vars()  # read from a file that is named for the true platform
    for name in ("ARCHFLAGS", "MACOSX_DEPLOYMENT_TARGET"):
        monkeypatch.delenv(name, raising=False)

    def tag(system, sysconfig_name, machine, macos=""):
        with monkeypatch.context() as fake:
            fake.setattr(sys, "platform", {"Windows": "win32"}.get(system, system.lower()))
            fake.setattr(platform, "system", lambda: system)
            fake.setattr(platform, "machine", lambda: machine)
            fake.setattr(platform, "mac_ver", lambda: (macos, ("", "", ""), machine))
            fake.setattr(sysconfig, "get_platform", lambda: sysconfig_name)
            return hook.platform_tag()

    return tag


@pytest.mark.parametrize(
    ("major", "minor", "machine", "expected"),
    [
        (14, 4, "arm64", "macosx_14_0_arm64"),
        (26, 1, "arm64", "macosx_26_0_arm64"),
        (13, 6, "x86_64", "macosx_13_0_x86_64"),
        (10, 15, "x86_64", "macosx_10_15_x86_64"),
    ],
)
def test_a_mac_can_install_the_wheel_that_it_builds(platform_tag, major, minor, machine, expected):
    version = f"{major}.{minor}"
    assert platform_tag("Darwin", f"macosx-{version}-{machine}", machine, version) == expected
    assert expected in mac_platforms((major, minor), machine)  # the list that pip goes by


def test_a_mac_builds_for_its_deployment_target(platform_tag, monkeypatch):
    monkeypatch.setenv("MACOSX_DEPLOYMENT_TARGET", "12.3")
    assert platform_tag("Darwin", "macosx-14.4-arm64", "arm64", "14.4") == "macosx_12_0_arm64"


def test_other_platforms(platform_tag):
    assert platform_tag("Linux", "linux-aarch64", "aarch64") == "linux_aarch64"
    assert platform_tag("Windows", "win-amd64", "AMD64") == "win_amd64"


def test_the_host_c_needs_no_restrict_keyword_under_msvc():
    words = ["cc", "-std=c99", *STRICT, "-fsyntax-only", "-Drestrict=not a keyword"]
    run(*words, "-D_MSC_VER=1930", HOST / "ranksum_batch.c")
    run(*words, HOST / "ranksum_batch.c", status=1)  # so the keyword was really taken away
