"""The package as users get it: built from what git holds, and run outside the checkout."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import zipfile
from pathlib import Path

import pytest

from tests.commands import read_table
from tests.examples import ROOT, examples, source_files


def call(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def repository(tmp_path):
    """A git repository of the sources as they are now."""
    copy, skipped = tmp_path / "repository", shutil.ignore_patterns("__pycache__")
    for name in ("mcl", "kernels", "studies"):
        shutil.copytree(ROOT / name, copy / name, symlinks=True, ignore=skipped)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, copy)
    identity = "-c", "user.name=test", "-c", "user.email=test@example.org"
    for step in (["init"], ["add", "."], [*identity, "commit", "--no-gpg-sign", "-m", "Copy"]):
        call("git", *step, cwd=copy)
    return copy


def installed(requirement):
    """A new environment that has this package, and borrows its dependencies from the running one."""
    call(sys.executable, "-m", "venv", "--without-pip", "env")
    python = Path("env/bin/python").absolute()
    call(sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", requirement)
    packages = next(Path("env/lib").glob("*/site-packages"))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    assert call(python, "-c", "import mcl.kernels as k; print(k.__file__)").startswith(str(packages.resolve()))
    return python.with_name("mcl")


def assert_runs_a_bundled_study(mcl):
    call(mcl, "init")
    call(mcl, "run", "battery", "--samples", 1024)
    assert float(read_table("results/battery/bands.csv")[-1]["mean"]) == pytest.approx(63.619, rel=1e-3)


def test_a_wheel_built_from_the_source_archive_is_complete_and_runs(repository):
    call(sys.executable, "-m", "build", "--outdir", "dist", repository)
    (wheel,) = Path("dist").glob("*.whl")
    sources = {
        os.path.relpath(Path(folder, name), repository)
        for folder, _, names in os.walk(repository / "mcl", followlinks=True)
        for name in names
    }
    assert {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info" not in name} == sources
    assert_runs_a_bundled_study(installed(wheel))


def test_an_install_from_a_git_url_runs(repository):
    assert_runs_a_bundled_study(installed(f"git+{repository.as_uri()}"))


def test_the_readme_starts_with_a_command_that_runs_a_study():
    """Its set-up is the same as the test command's, which .ci/run carries out. The rest is run here."""
    run, test = (block.text.strip().split(" && ") for block in examples("README.md")[:3] if block.run_by)
    assert run[:2] == [step.replace('".[test]"', ".") for step in test[:2]]
    Path(".venv").symlink_to(sys.prefix)
    assert "What drives pem in 2050, by SALib" in call("sh", "-c", run[2])


def test_every_library_that_is_imported_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    requirements = project["dependencies"] + extras["queue"] + extras["tables"]
    declared = {re.match(r"[\w-]+", item)[0].replace("-", "_").lower() for item in requirements}
    text = "\n".join(path.read_text(encoding="utf-8") for path in source_files())
    imported = set(re.findall(r"(?m)^ *(?:from (\w+)[\w.]* import |import (\w+)[\w.]*$)", text))
    names = {(a or b).lower() for a, b in imported} - set(sys.stdlib_module_names)
    assert names - {"mcl"} <= declared
