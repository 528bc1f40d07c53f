"""Print what the installed Home Assistant needs to start with this integration, as requirements."""

import json
from pathlib import Path

import homeassistant
from homeassistant.bootstrap import CORE_INTEGRATIONS, DEFAULT_INTEGRATIONS

CORE = Path(homeassistant.__file__).parent
MANIFEST = Path(__file__).parent.parent / "custom_components/lp50xx/manifest.json"
# For Assist and for nodes. Several defaults import the last without depending on it.
ALSO = ("conversation", "esphome", "zeroconf", "hassio")


def main() -> None:
    """Follow the manifests' dependencies, and gather their requirements."""
    manifests = {"lp50xx": json.loads(MANIFEST.read_text())}
    wanted = {*CORE_INTEGRATIONS, *DEFAULT_INTEGRATIONS, *ALSO}
    while missing := wanted - manifests.keys():
        for domain in missing:
            path = CORE / "components" / domain / "manifest.json"
            manifests[domain] = json.loads(path.read_text())
            wanted.update(manifests[domain].get("dependencies", ()))
    print(f"--constraint {(CORE / 'package_constraints.txt').as_uri()}")
    requirements = {
        each for manifest in manifests.values() for each in manifest.get("requirements", ())
    }
    print(*sorted(requirements), sep="\n")


if __name__ == "__main__":
    main()
