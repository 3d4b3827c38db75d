"""Build the Debian package for operators from the wheel.

The package is a virtual environment in /usr/lib/ranksum, on the system's Python. So the command
`sys.executable -m ranksum`, which ranksum writes into timers and cron jobs, finds the libraries.
"""

import math
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from string import Template

from packaging.requirements import Requirement
from packaging.utils import parse_wheel_filename
from packaging.version import Version

from ranksum.errors import ANALYSIS_LIBRARIES
from tools.packaging.programs import ROOT, output_of

INSTALLED_BYTES_MAX = 320_000_000
SYSTEM_PYTHON = Path("/usr/bin/python3")
_FILES = Path(__file__).with_name("debian")
# These are patterns under site-packages. Polars requires its default runtime, but prefers the
# one for older processors and runs with that alone.
_UNUSED = (
    "_polars_runtime_32",
    "polars_runtime_32-*",
    "bin",
    "numpy/**/tests",
    "*.dist-info/direct_url.json",
)


def check_build_machine() -> None:
    """Exit with the remedy if this machine cannot build the package."""
    if not (shutil.which("dpkg-deb") and SYSTEM_PYTHON.exists()):
        sys.exit(f"Error: the Debian package is built on Debian or Ubuntu, with {SYSTEM_PYTHON}.")
    maintainer()


def maintainer() -> str:
    """Return the builder's name and address, from Debian's variables or else from git."""
    name = os.environ.get("DEBFULLNAME") or _git_setting("user.name")
    address = os.environ.get("DEBEMAIL") or _git_setting("user.email")
    if not (name and address):
        sys.exit("Error: a Debian package names its maintainer. Set DEBFULLNAME and DEBEMAIL.")
    return f"{name} <{address}>"


def _git_setting(key: str) -> str:
    """Return a value of git's config, or an empty text if there is none."""
    if shutil.which("git") is None:
        return ""
    done = subprocess.run(["git", "config", key], capture_output=True, text=True, cwd=ROOT)
    return done.stdout.strip()


def debian_version(version: Version) -> str:
    """Return the version in Debian's spelling, where a tilde sorts before the release."""
    text = re.sub(r"(?<=\d)(a|b|rc)(?=\d)", r"~\1", version.public)
    # Two tildes sort before one, as a development release comes before an alpha.
    return text.replace(".dev", "~~dev")


def operator_requirements() -> list[str]:
    """Return ranksum's dependencies, without those that only the analysis of fleets needs."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    left_out = ANALYSIS_LIBRARIES.values()
    kept = [text for text in project["dependencies"] if Requirement(text).name not in left_out]
    return [*kept, "polars[rtcompat]"]


def build_deb(wheel: Path, scratch: Path) -> Path:
    """Build the package in `scratch`, and return its path."""
    tree = scratch / "tree"
    python = SYSTEM_PYTHON.resolve()  # such as /usr/bin/python3.11
    libraries = _make_environment(tree / "usr/lib/ranksum", python)
    _install_libraries(wheel, libraries, python, tree)
    _add_system_files(tree, libraries / "ranksum/nightly")
    kibibytes = _installed_kibibytes(tree)
    if 1024 * kibibytes > INSTALLED_BYTES_MAX:
        sys.exit(f"Error: the package takes {kibibytes:,} KiB, over {INSTALLED_BYTES_MAX:,} bytes.")
    fields = {
        "version": debian_version(parse_wheel_filename(wheel.name)[1]),
        "architecture": output_of("dpkg", "--print-architecture"),
        "maintainer": maintainer(),
        "kibibytes": kibibytes,
        "python": python.name,
        "glibc": _glibc_needed(libraries),
    }
    _add_control_files(tree, Template((_FILES / "control").read_text("utf-8")).substitute(fields))
    deb = scratch / f"ranksum_{fields['version']}_{fields['architecture']}.deb"
    # The default, xz, takes minutes over Polars.
    output_of("dpkg-deb", "--root-owner-group", "-Zzstd", "-z6", "--build", tree, deb)
    return deb


def _make_environment(prefix: Path, python: Path) -> Path:
    """Make a virtual environment that names no path of its own, and return its site-packages."""
    (prefix / "bin").mkdir(parents=True)
    (prefix / "bin/python").symlink_to(python)
    settings = f"home = {python.parent}\ninclude-system-site-packages = false\n"
    (prefix / "pyvenv.cfg").write_text(settings)
    return prefix / "lib" / python.name / "site-packages"


def _install_libraries(wheel: Path, libraries: Path, python: Path, tree: Path) -> None:
    """Install ranksum and the operator's libraries, and compile them for the system's Python."""
    pip = [sys.executable, "-m", "pip", "--python", str(python), "install", "--no-compile"]
    pip += ["--only-binary", ":all:", "--target", str(libraries)]
    output_of(*pip, *operator_requirements())
    output_of(*pip, "--no-deps", wheel)
    for pattern in _UNUSED:
        for path in list(libraries.glob(pattern)):
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()
    # With all bytecode shipped, a run writes nothing under /usr for a removal to leave behind.
    flags = ["-q", "-j0", "--invalidation-mode", "checked-hash", "-s", str(tree), "-p", "/"]
    output_of(python, "-I", "-m", "compileall", *flags, libraries)


def _add_system_files(tree: Path, nightly: Path) -> None:
    """Add the command, the config, the units and the manual."""
    _copy(_FILES / "ranksum", tree / "usr/bin/ranksum", 0o755)
    _copy(nightly / "ranksum.toml", tree / "etc/ranksum.toml", 0o600)
    for unit in nightly.glob("ranksum-nightly.*"):
        _copy(unit, tree / "usr/lib/systemd/system" / unit.name)
    manual = tree / "usr/share/doc/ranksum"
    _copy(ROOT / "README.md", manual / "README.md")
    for page in (ROOT / "docs").glob("*.md"):
        _copy(page, manual / "docs" / page.name)
    licence = (ROOT / "LICENSE").read_text("utf-8")
    others = "Each library under /usr/lib/ranksum has its own licence, in its .dist-info folder."
    (manual / "copyright").write_text(f"{licence}\n{others}\n", "utf-8")


def _add_control_files(tree: Path, control: str) -> None:
    """Add the files that dpkg itself reads."""
    for script in ("postinst", "prerm", "postrm"):
        _copy(_FILES / script, tree / "DEBIAN" / script, 0o755)
    (tree / "DEBIAN/conffiles").write_text("/etc/ranksum.toml\n")
    (tree / "DEBIAN/control").write_text(control, "utf-8")


def _copy(source: Path, target: Path, mode: int = 0o644) -> None:
    """Copy a file into a folder that may not exist yet, and give it this mode."""
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
    target.chmod(mode)


def _installed_kibibytes(tree: Path) -> int:
    """Return the room that the tree takes on a file system with blocks of 4 KiB."""
    return sum(4 * math.ceil(path.lstat().st_size / 4096) for path in tree.rglob("*"))


def _glibc_needed(libraries: Path) -> str:
    """Return the oldest glibc that the manylinux tags of every installed wheel allow."""
    minors = []
    for record in libraries.glob("*.dist-info/WHEEL"):
        allowed = re.findall(r"manylinux_2_(\d+)", record.read_text("utf-8"))
        if allowed:
            minors.append(min(map(int, allowed)))
    return f"2.{max(minors)}"
