"""Compile the test node's firmwares, and keep them until their sources change."""

import fcntl
from functools import cache
from hashlib import sha256
from pathlib import Path
import shutil
import subprocess
import sys

ROOT = Path(__file__).parents[2]
SOURCES = Path(__file__).parent / "firmware"
PACKAGE = ROOT / "esphome/lp50xx.yaml"
FIRMWARES = ("stock", "narrowed", "old", "bare", "future")


@cache
def esphome() -> Path:
    """Return ESPHome's command, installing it first if need be."""
    venv = subprocess.check_output([ROOT / "script/environment", "esphome"], text=True)
    return Path(venv.strip(), "bin/esphome")


@cache
def program(firmware: str) -> Path:
    """Return a firmware's executable."""
    # Inside the virtual environment, so that another version of ESPHome starts afresh.
    folder = esphome().parents[1] / "node"
    sources = sorted(path for path in SOURCES.rglob("*.*") if path.suffix != ".pyc")
    digest = sha256(b"".join(path.read_bytes() for path in (PACKAGE, *sources))).hexdigest()
    built = folder / f"{firmware}-{digest[:16]}"
    folder.mkdir(exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not built.exists():
            _compile(firmware, folder / "work").rename(built)
    return built


def _compile(firmware: str, work: Path) -> Path:
    print(f"==> Compiling the ESPHome node ({firmware})", file=sys.stderr)
    shutil.copytree(SOURCES, work, dirs_exist_ok=True)
    shutil.copy(PACKAGE, work)
    # Under one file name, the firmwares share what does not differ between them.
    shutil.copy(work / f"{firmware}.yaml", work / "node.yaml")
    done = subprocess.run(
        [esphome(), "compile", "node.yaml"], cwd=work, capture_output=True, text=True, check=False
    )
    if done.returncode:
        raise RuntimeError(f"ESPHome did not build the node:\n{done.stdout}{done.stderr}")
    (linked,) = work.glob(".esphome/build/.pioenvs/*/program")
    return linked


if __name__ == "__main__":
    for name in FIRMWARES:
        program(name)
