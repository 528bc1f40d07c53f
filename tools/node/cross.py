"""Compile the package's C++ for a 32-bit board, on which `int32_t` is `long` and not `int`."""

from pathlib import Path
import re
import shutil
import subprocess
from tempfile import TemporaryDirectory
from typing import Any

from homeassistant.util.yaml import parse_yaml

from .build import PACKAGE, SOURCES, esphome

COMPILER = "arm-none-eabi-g++"
_FLAGS = ("-std=gnu++20", "-mcpu=cortex-m0plus", "-mthumb", "-Os", "-fno-exceptions")
_WARNINGS = ("-Wall", "-Wextra", "-Werror")
_POSIX = ("-D_GNU_SOURCE", "-D_POSIX_THREADS")  # for what the host's headers name


def compile_package(work: Path) -> subprocess.CompletedProcess[str]:
    """Compile the code that ESPHome makes of the package, against ESPHome's own headers."""
    shutil.copytree(SOURCES, work, dirs_exist_ok=True)
    shutil.copy(PACKAGE, work)
    expanded = subprocess.check_output(
        [esphome(), "config", "stock.yaml"], cwd=work, text=True, stderr=subprocess.DEVNULL
    )
    # Only the globals, as the rest has tags that are ESPHome's own.
    section: Any = parse_yaml(re.findall(r"(?ms)^globals:\n(.*?)(?=^\w|\Z)", expanded)[0])
    (code,) = section
    (work / "package.inc").write_text(f"{code['type']} call = {code['initial_value']};\n")
    (installed,) = esphome().parents[1].glob("lib/*/site-packages")
    headers = ("-I", ".", "-isystem", "cross", "-isystem", str(installed))
    command = [COMPILER, *_FLAGS, *_POSIX, *_WARNINGS, *headers, "-c", "cross/main.cpp"]
    return subprocess.run(command, cwd=work, capture_output=True, text=True, check=False)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        done = compile_package(Path(folder))
    raise SystemExit(done.stderr if done.returncode else 0)
