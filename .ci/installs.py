"""Install the wheel as a user would, with the newest and with the oldest of all that it allows, and use it."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
USE = (["init"], ["run"], ["sweep", "--carbon-tax", "0,100", "--jobs", "2"])
# The starter case has no logic to derive bounds for, which an old SciPy got wrong without a word.
TESTS = [ROOT / "tests/components/test_link.py", ROOT / "tests/solve/test_wide_limits.py"]


def pythons() -> dict[tuple[int, ...], Path]:
    """Those on the PATH and in pyenv, by version."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    on_path = (shutil.which(f"python3.{minor}") for minor in range(11, 30))
    found = {}
    for python in (*map(Path, filter(None, on_path)), *sorted(pyenv.glob("versions/3.*/bin/python"))):
        said = subprocess.run([python, "--version"], capture_output=True, text=True, check=False).stdout
        if version := re.fullmatch(r"Python (3)\.(\d+)\.\d+\n", said):
            found[tuple(map(int, version.groups()))] = python
    return found


def call(*command: object, cwd: Path) -> None:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | {"IES_DEBUG": "1"}
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=environment, capture_output=True, text=True, check=False
    )
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout[-3000:]}{done.stderr[-3000:]}")


def try_install(folder: Path, python: Path, requirements: list[object]) -> None:
    folder.mkdir()
    call(python, "-m", "venv", "venv", cwd=folder)
    call(folder / "venv/bin/pip", "install", "--no-compile", *requirements, "pytest", "pytest-timeout", cwd=folder)
    for arguments in USE:
        call(folder / "venv/bin/ies", *arguments, cwd=folder)
    if "Sweep" not in (folder / "results/case/report.html").read_text(encoding="utf-8"):
        sys.exit(f"{folder.name}: the report lacks the sweep")
    call(folder / "venv/bin/pytest", "-q", "-W", "default", "-p", "no:cacheprovider", *TESTS, cwd=folder)
    print(f"{folder.name}: init, run and sweep work")


def main() -> None:
    found = pythons()
    oldest = tuple(map(int, PROJECT["requires-python"].removeprefix(">=").split(".")))
    if oldest not in found:
        sys.exit(f"needs Python {oldest[0]}.{oldest[1]}, on the PATH or in pyenv")
    lowest = [re.sub(r">=([^,]+).*", r"==\1", each) for each in PROJECT["dependencies"]]
    with tempfile.TemporaryDirectory() as temporary, ThreadPoolExecutor() as pool:
        folder = Path(temporary)
        # From a copy, since setuptools would put whatever an earlier build left in build/ into the wheel.
        shutil.copytree(ROOT / "ies_cli", folder / "source/ies_cli")
        for name in ("pyproject.toml", "README.md"):
            shutil.copy(ROOT / name, folder / "source")
        call(sys.executable, "-m", "pip", "wheel", "--no-deps", "./source", cwd=folder)
        (wheel,) = folder.glob("*.whl")
        trials = [
            pool.submit(try_install, folder / "newest-on-{}.{}".format(*max(found)), found[max(found)], [wheel]),
            pool.submit(try_install, folder / "lowest-on-{}.{}".format(*oldest), found[oldest], [wheel, *lowest]),
        ]
        for trial in trials:
            trial.result()


if __name__ == "__main__":
    main()
