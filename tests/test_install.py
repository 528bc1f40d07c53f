"""Installing into an empty configuration, the two ways that HACS can."""

import shutil
import subprocess
from zipfile import ZipFile

import pytest

from .common import ROOT, SOURCE

pytestmark = pytest.mark.timeout(900)  # the first to run may have to install Home Assistant


def run(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def from_zip(work, target):
    run(ROOT / "script/package", work / "lp50xx.zip")
    with ZipFile(work / "lp50xx.zip") as archive:
        scripts = {f"frontend/{path.name}" for path in SOURCE.glob("frontend/*.js")}
        wanted = {"manifest.json", "brand/icon.png", "frontend/lp50xx-card.js", *scripts}
        assert wanted <= set(archive.namelist())
        assert not [name for name in archive.namelist() if "pycache" in name]
        archive.extractall(target)


def from_git(work, target):
    run("git", "clone", "--quiet", "--depth=1", ROOT.as_uri(), work / "clone")
    shutil.copytree(work / "clone/custom_components/lp50xx", target)


@pytest.mark.parametrize("install", [from_zip, from_git])
def test_it_installs_and_lights_a_virtual_led(tmp_path, newest_home_assistant, install):
    config, venv = tmp_path / "config", tmp_path / "venv"
    install(tmp_path, config / "custom_components/lp50xx")
    shutil.copytree(ROOT / "tools", tmp_path / "tools")

    # The same Home Assistant without the integration's requirements, which it has to get itself.
    run(newest_home_assistant / "bin/python", "-m", "venv", "--without-pip", venv)
    (venv / "bin/uv").symlink_to(newest_home_assistant / "bin/uv")
    (packages,) = venv.glob("lib/*/site-packages")
    for package in (newest_home_assistant / packages.relative_to(venv)).iterdir():
        if not any(name in package.name for name in ("smbus2", "periphery", "esphome")):
            (packages / package.name).symlink_to(package)

    before, shows, esphome, *origins = run(
        venv / "bin/python", "-m", "tools.install_check", config, cwd=tmp_path
    ).splitlines()
    assert (before, shows) == ("before: []", "shows: (1.0, 0.0, 0.0)")
    assert esphome == "of ESPHome: [] None"  # nothing of it is loaded or installed
    assert [origin.startswith(f"from: {tmp_path}") for origin in origins] == [True] * 3
