"""Write the manylinux wheel and the Debian package to dist/. `make dist` runs this."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from tools.packaging.deb import build_deb, check_build_machine
from tools.packaging.programs import ROOT, output_of


def build_wheel(scratch: Path) -> Path:
    """Build the wheel from the working tree, with the oldest manylinux tag that it can have."""
    environment = {
        # auditwheel looks for patchelf on the PATH.
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        # Python's own link command may write a folder of this machine into the binding.
        "LDSHARED": f"{os.environ.get('CC', 'cc')} -shared",
    }
    python = [sys.executable, "-m"]
    output_of(*python, "build", "--wheel", "--outdir", scratch / "plain", ROOT, **environment)
    [plain] = (scratch / "plain").iterdir()
    repair = ["auditwheel", "repair", "--strip", "--wheel-dir", str(scratch / "audited")]
    output_of(*python, *repair, plain, **environment)
    [audited] = (scratch / "audited").iterdir()
    return audited


def main() -> None:
    """Build both packages, and only then replace those that dist/ holds."""
    check_build_machine()
    os.umask(0o022)  # so that every user can run what is installed
    dist = ROOT / "dist"
    with tempfile.TemporaryDirectory() as scratch:
        wheel = build_wheel(Path(scratch))
        deb = build_deb(wheel, Path(scratch))
        dist.mkdir(exist_ok=True)
        for old in [*dist.glob("ranksum-*.whl"), *dist.glob("ranksum_*.deb")]:
            old.unlink()
        for package in (wheel, deb):
            print(f"Wrote dist/{package.name}, of {package.stat().st_size / 1e6:.1f} MB.")
            shutil.move(package, dist)


if __name__ == "__main__":
    main()
