"""Install from the sdist, the wheel and a git URL into empty environments, and try each.

Usage: packages.py PYTHON...

The sdist and the wheels are left in dist/. The git URL installs the last commit.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def check(pythons: list[str], scratch: Path) -> None:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    # With every build below one folder, ccache sees the same relative paths in all of them.
    environment |= {"TMPDIR": str(scratch), "CCACHE_BASEDIR": str(scratch)}
    environment |= {"PIP_CACHE_DIR": str(scratch / "cache"), "PIP_DISABLE_PIP_VERSION_CHECK": "1"}

    def run(*command: str | Path) -> None:
        subprocess.run(command, cwd=scratch, env=environment, check=True)

    def installed(python: str, requirement: str | Path) -> Path:
        folder = Path(tempfile.mkdtemp(dir=scratch))
        run(python, "-m", "venv", folder)
        inner = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
        run(inner, "-m", "pip", "install", "--quiet", "--no-compile", requirement)
        return inner

    def tried(python: str, package: str | Path) -> Path:
        print(f"{python}, from {getattr(package, 'name', package)}", flush=True)
        inner = installed(python, package)
        run(inner, ROOT / ".ci" / "installed.py")
        return inner

    built = scratch / "dist"
    run(installed(pythons[0], "build"), "-m", "build", "--sdist", "--outdir", built, ROOT)
    (sdist,) = built.iterdir()
    for python in pythons:
        wheels = Path(tempfile.mkdtemp(dir=scratch))
        # pip has kept the wheel that it built to install the sdist.
        run(tried(python, sdist), "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", wheels, sdist)
        (wheel,) = wheels.iterdir()
        tried(python, wheel)
        tried(python, f"git+{ROOT.as_uri()}")
        shutil.copy(wheel, built)
    shutil.copytree(built, ROOT / "dist", dirs_exist_ok=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="graphkin-") as folder:
        try:
            check(sys.argv[1:] or [sys.executable], Path(folder))
        except (subprocess.CalledProcessError, FileNotFoundError) as error:
            sys.exit(f"error: {error}")
