"""The package, its examples and the manual's lines, as ESPHome reads them."""

from functools import partial
import re
import shutil
import subprocess
from textwrap import dedent

import pytest
import yaml

from tools.node import build

from ..common import ROOT, SOURCE

SECRETS = """
api_key: AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8=
wifi_ssid: example
wifi_password: for example
"""
BOARD = """
esphome: {name: hall}
wifi: {ssid: example, password: example123}
api:
"""
ESP32 = BOARD + "esp32: {variant: esp32, framework: {type: esp-idf}}\n"
OWN_BUS = "{id: internal_i2c, sda: GPIO18, scl: GPIO19}"
CODEC = "audio_dac: [{platform: aic3204, i2c_id: internal_i2c}]\n"
MANUAL = (ROOT / "docs/esphome.md").read_text()
NEW_BUS, SHARED_BUS, SECOND_BUS = map(dedent, re.findall(r"(?s)```yaml\n(.*?)```", MANUAL))


@pytest.fixture
def folder(tmp_path):
    """The add-on's folder of nodes, with the integration installed beside it."""
    (tmp_path / "custom_components").mkdir()
    (tmp_path / "custom_components/lp50xx").symlink_to(SOURCE)
    folder = shutil.copytree(ROOT / "esphome", tmp_path / "esphome")
    (folder / "secrets.yaml").write_text(SECRETS)
    return folder


@pytest.fixture
def config(folder):
    run = partial(subprocess.run, cwd=folder, capture_output=True, text=True, check=False)

    def config(name):
        done = run([build.esphome(), "config", name])
        assert done.returncode == 0 and "WARNING" not in done.stderr, done.stdout + done.stderr
        return done.stdout

    return config


@pytest.mark.parametrize("example", ["esp32.yaml", "raspberry_pi.yaml"])
def test_the_examples_are_valid_and_encrypted(config, example):
    expanded = config(example)
    assert "action: lp50xx_i2c_v1" in expanded and "encryption:\n    key:" in expanded


@pytest.mark.parametrize("written", ["0x28", "[0x28]", '"0x28, 0x29"', "0x28, 0x29"])
def test_addresses_may_be_written_in_several_ways(config, folder, written):
    example = (folder / "esp32.yaml").read_text()
    (folder / "mine.yaml").write_text(example.replace("[0x28, 0x29]", written))
    listed = config("mine.yaml").partition("int listed : {")[2].partition("}")[0]
    assert [int(each, 0) for each in listed.split(",")] == [0x28, 0x29][: written.count("x")]


def test_the_integration_brings_the_same_package():
    copy = SOURCE / "esphome_package.yaml"
    assert copy.read_text() == build.PACKAGE.read_text(), f"copy {build.PACKAGE} to {copy}"
    assert not copy.is_symlink() and not build.PACKAGE.is_symlink()  # downloads lose links


@pytest.fixture
def added(config, folder):
    """Return what ESPHome makes of a maker's package with some of the manual's lines added."""

    def added(maker, lines):
        (folder / "maker.yaml").write_text(maker)
        own = lines.replace("packages:\n", "packages:\n  maker: !include maker.yaml\n")
        (folder / "mine.yaml").write_text(own)
        expanded = config("mine.yaml")
        node = yaml.load(expanded, yaml.BaseLoader)
        return {
            "buses": {bus["id"]: (bus["sda"], bus["scl"]) for bus in node["i2c"]},
            "used": set(re.findall(r"lp50xx_call\)\(\d, id\((\w+)\)", expanded)),
            "actions": [each["action"] for each in node["api"]["actions"]],
            "needs": node["esphome"]["min_version"],
        }

    return added


@pytest.mark.parametrize(
    ("board", "pins"),
    [
        (ESP32, ("21", "22")),
        (BOARD + "esp8266: {board: d1_mini}", ("4", "5")),
        (BOARD + "rp2: {board: rpipicow}", ("4", "5")),
    ],
    ids=["ESP32", "ESP8266", "RP2040"],
)
def test_the_lines_for_a_node_with_no_bus(added, board, pins):
    node = added(board, NEW_BUS.replace("GPIO21", pins[0]).replace("GPIO22", pins[1]))
    assert (node["buses"], node["used"]) == ({"bus_a": pins}, {"bus_a"})
    assert node["needs"] == "2026.2.0" and "ESPHome 2026.2 or newer" in MANUAL


@pytest.mark.parametrize("written", [OWN_BUS, f"[{OWN_BUS}]"], ids=["mapping", "list"])
def test_the_lines_for_sharing_a_bus_leave_it_as_it_is(added, written):
    node = added(f"{ESP32}{CODEC}i2c: {written}", SHARED_BUS)
    assert (node["buses"], node["used"]) == ({"internal_i2c": ("18", "19")}, {"internal_i2c"})


@pytest.mark.parametrize(
    ("written", "lines"),
    [(f"[{OWN_BUS}]", NEW_BUS), (OWN_BUS, SECOND_BUS)],
    ids=["list", "mapping"],
)
def test_the_lines_for_a_second_bus_leave_the_first_as_it_is(added, written, lines):
    node = added(f"{ESP32}{CODEC}i2c: {written}", lines)
    assert node["buses"] == {"internal_i2c": ("18", "19"), "bus_a": ("21", "22")}
    assert node["used"] == {"bus_a"}


def test_a_nodes_own_actions_join_ours_if_they_are_a_list_called_actions(added):
    own = NEW_BUS.replace("api:\n", "api:\n  actions: [{service: bell, then: [{delay: 1s}]}]\n")
    assert added(ESP32, own)["actions"] == ["lp50xx_i2c_v1", "lp50xx_i2c_v2", "bell"]
    with pytest.raises(AssertionError, match="same group of exclusion"):
        added(ESP32, own.replace("actions:", "services:"))
