"""What cannot be read is kept, and what cannot be written is refused or tried again."""

import asyncio
from contextlib import contextmanager
import errno
import json
from pathlib import Path
import threading
from unittest.mock import patch

from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
from homeassistant.util import file as file_util, json as json_util
from hypothesis import given
import pytest

from custom_components.lp50xx.model.draft import Draft
from custom_components.lp50xx.model.fades import Transition
from custom_components.lp50xx.model.picture import Picture
from custom_components.lp50xx.storage.migration import migrated
from custom_components.lp50xx.storage.reader import Reader

from ..common import BANK, BLUE, GREEN, LEDS, OTHER_BANK, QUICK, RED, fails, repairs, spoiled_copies

FLAG = [RED, BLUE] * 4


@pytest.fixture
def hass_storage():
    """Real files, in place of the usual stand-in."""


@pytest.fixture
def hass_config_dir(tmp_path):
    (folder := tmp_path / "config").mkdir()
    return str(folder)


class Disk:
    def __init__(self, hass, entry):
        self.folder = Path(hass.config.path(".storage"))
        self._key = f"lp50xx.{entry.entry_id}"

    def path(self, part=""):
        return self.folder / f"{self._key}.{part}".rstrip(".")

    def read(self, part=""):
        return json.loads(self.path(part).read_text())

    def edit(self, part, change):
        change(file := self.read(part))
        self.path(part).write_text(json.dumps(file))

    def files(self):
        return {path.name: path.read_text() for path in self.folder.glob(f"{self._key}*")}

    def restore(self, files):
        for name in self.files():
            (self.folder / name).unlink()
        for name, text in files.items():
            (self.folder / name).write_text(text)

    def copies(self):
        return [text for name, text in self.files().items() if "unread" in name]

    @contextmanager
    def writes(self, allow=lambda name: True):
        """Yield the names and sizes of what is written, and fail what is not allowed."""
        written, writer = [], file_util.AtomicWriter

        def open_writer(path, **options):
            if not allow(name := Path(path).name):
                raise OSError(errno.ENOSPC, "No space left on device")
            written.extend([name] if name.startswith(self._key) else [])
            return writer(path, **options)

        with patch.object(file_util, "AtomicWriter", open_writer):
            yield written

    def full(self):
        return self.writes(allow=lambda name: not name.startswith(self._key))


@pytest.fixture
async def disk(home, hass, entry):
    await home.call("lp50xx.notify", OTHER_BANK, color="lime", duration=0, id="leak")
    await home.call("lp50xx.set_leds", BANK, colors=["red", "blue"] * 4)
    for name in ("Flag", "![twin](x)"):
        await home.call("lp50xx.save_preset", BANK, name=name)
    await home.reload(entry)
    return Disk(hass, entry)


def presets(home):
    return home.attribute(BANK, "effect_list")[14:]


def the_repair(hass):
    (issue,) = [each for each in ir.async_get(hass).issues.values() if each.domain == "lp50xx"]
    return issue


@pytest.mark.parametrize(
    ("spoil", "key"),
    [
        (lambda file: file.update(version=4), "newer_file"),
        (lambda file: file.update(version="?"), "unread_file"),
        (lambda file: file.pop("data"), "unread_file"),
        (lambda file: file["data"].update(presets=None), "unread_file"),
    ],
)
async def test_a_file_that_cannot_be_read_is_kept(home, hass, entry, disk, chip, other, spoil, key):
    await hass.config_entries.async_unload(entry.entry_id)
    disk.edit("presets", spoil)
    spoiled = disk.path("presets").read_text()
    await home.reload(entry)
    assert (chip.leds(), other.leds(), presets(home)) == (FLAG, [GREEN] * 8, [])
    await home.call("lp50xx.save_preset", BANK, name="Later")
    await home.reload(entry)
    assert (presets(home), repairs(hass)) == (["Later"], [key])
    assert Path(the_repair(hass).translation_placeholders["copy"]).read_text() == spoiled


async def test_a_bad_preset_is_named_until_the_user_has_seen_it(home, hass, entry, disk):
    await hass.config_entries.async_unload(entry.entry_id)
    disk.edit("presets", lambda f: next(iter(f["data"]["presets"].values()))[1].update(states=7))
    for _ in range(2):
        await home.reload(entry)
    issue = the_repair(hass)
    assert (presets(home), len(disk.copies()), issue.is_persistent) == (["Flag"], 1, True)
    assert issue.translation_placeholders["parts"] == "`presets: ![twin](x)`"
    await async_setup_component(hass, "repairs", {})
    flows = repairs_flow_manager(hass)
    form = await flows.async_init("lp50xx", data={"issue_id": issue.issue_id})
    await flows.async_configure(form["flow_id"], {})
    assert (repairs(hass), len(disk.copies())) == ([], 1)


@pytest.mark.parametrize("part", ["", "alerts"])
async def test_a_bad_time_costs_nothing(home, hass, entry, disk, chip, other, part):
    await hass.config_entries.async_unload(entry.entry_id)
    disk.edit(part, lambda file: file["data"].update(saved_at=None))
    await home.reload(entry)
    assert (chip.leds(), other.leds(), len(presets(home))) == (FLAG, [GREEN] * 8, 2)
    assert the_repair(hass).translation_placeholders["parts"] == "`saved_at`"


async def test_nothing_is_written_over_what_could_not_be_copied(home, hass, entry, disk):
    await hass.config_entries.async_unload(entry.entry_id)
    disk.edit("presets", lambda file: file.update(version=4))
    before = disk.path("presets").read_text()
    with disk.writes(allow=lambda name: "unread" not in name):
        for _ in range(2):
            await home.reload(entry)
            with fails("cannot_save"):
                await home.call("lp50xx.save_preset", BANK, name="Later")
        assert (disk.path("presets").read_text(), repairs(hass)) == (before, ["newer_file"])
        assert the_repair(hass).translation_placeholders["copy"] == str(disk.path("presets"))
    await home.call("lp50xx.save_preset", BANK, name="Later")
    assert disk.copies() == [before]


async def test_a_preset_is_on_disk_or_its_call_changes_nothing(home, entry, disk, chip):
    await home.off(LEDS[0])
    with disk.full():
        for action, name in (("save_preset", "Unwritten"), ("delete_preset", "Flag")):
            with fails("cannot_save") as caught:
                await home.call(f"lp50xx.{action}", BANK, name=name)
            assert "No space left" in str(caught.value)
        await home.on(BANK)
        assert (chip.leds(), len(presets(home))) == (FLAG, 2), "LED 0 did not become a gap"
        saving = home.call("lp50xx.save_preset", BANK, name="Unwritten")
        outcomes = await asyncio.gather(saving, home.on(BANK, "lime"), return_exceptions=True)
        assert (outcomes[1], chip.leds()) == (None, [GREEN] * 8)
    await home.call("lp50xx.save_preset", BANK, name="Written")
    assert "Written" in disk.path("presets").read_text()
    assert "Unwritten" not in str(disk.files())


async def test_one_read_error_costs_no_preset(home, hass, entry, disk):
    load = json_util.load_json

    def failing(path):
        if path.endswith("presets"):
            raise HomeAssistantError("I/O error")
        return load(path)

    with patch.object(json_util, "load_json", failing):
        await home.reload(entry)
    await home.skip(4)
    await home.reload(entry)
    assert len(presets(home)) == 2


async def test_a_disk_that_hangs_does_not_hold_the_lights(home, disk, chip, monkeypatch):
    monkeypatch.setattr("custom_components.lp50xx.storage.store.WRITE_TIMEOUT", 0.01)
    flowing = threading.Event()
    with disk.writes(allow=lambda name: "presets" not in name or flowing.wait()):
        with fails("cannot_save"):
            await home.call("lp50xx.delete_preset", BANK, name="Flag")
        await home.on(BANK, "lime")
        assert chip.leds() == [GREEN] * 8
        flowing.set()
        await home.skip(4)
    assert "Flag" in disk.path("presets").read_text()


async def test_other_saves_are_tried_again_and_outlive_a_reload(home, hass, entry, disk, chip):
    with disk.full():
        await home.on(BANK, "lime")
        await home.skip(4)
        assert not repairs(hass)
        await home.reload(entry)
        assert chip.leds() == [GREEN] * 8
        for seconds in (4, 31):
            await home.skip(seconds)
        assert set(repairs(hass)) == {"save_failing"}
    await home.skip(301)
    assert not repairs(hass)
    assert next(iter(disk.read()["data"]["leds"].values()))["color"] == [0, 255, 0]


async def test_each_change_writes_only_its_own_file(home, disk):
    await home.skip(4)
    for action, data, parts in (
        ("lp50xx.show_progress", {"percent": 5}, ["alerts"]),
        ("light.turn_on", {"color_name": "red"}, [""]),
        ("light.turn_on", {"effect": "Flag", "brightness": 9}, ["", "history"]),
        ("light.turn_on", {"flash": "short"}, []),
    ):
        with disk.writes() as written:
            await home.call(action, BANK, **data)
            await home.skip(3.1)
        assert sorted(written) == [disk.path(part).name for part in parts]


async def test_a_large_file_waits_while_changes_keep_coming(home, hass, disk, monkeypatch):
    await home.skip(4)
    monkeypatch.setattr("custom_components.lp50xx.storage.file.BYTES_A_SECOND", 1)
    start = hass.loop.time()
    with disk.writes() as written:
        for second in range(8):
            with patch.object(hass.loop, "time", lambda second=second: start + second):
                await home.call("lp50xx.show_progress", BANK, percent=second, duration=0)
                await asyncio.sleep(0)
        assert not written
        await home.skip(11)
        assert written == [disk.path("alerts").name]


def as_format_2(disk):
    files = {part: disk.read(part)["data"] for part in ("", "presets", "history", "alerts")}
    overlays = {
        led: [{k: v for k, v in alert.items() if k != "leds"} | {"position": position}]
        for alert in files["alerts"]["alerts"]
        for led, position in alert["leds"].items()
    }
    del files[""]["shown"]
    data = files[""] | files["presets"] | files["history"] | {"overlays": overlays}
    return {"version": 2, "key": disk.path().name, "data": data}


@pytest.mark.parametrize("writes", range(5))
async def test_a_crash_during_the_migration_loses_nothing(home, hass, entry, disk, other, writes):
    await home.on(BANK, "teal")
    await hass.config_entries.async_unload(entry.entry_id)
    disk.restore({disk.path().name: json.dumps(as_format_2(disk))})
    with disk.writes(lambda name: name[:6] != "lp50xx" or len(written) < writes) as written:
        await home.reload(entry)
        await home.skip(4)
        await hass.config_entries.async_unload(entry.entry_id)
    del hass.data["lp50xx_files"]  # as the process has ended
    for key in list(ir.async_get(hass).issues):
        ir.async_delete_issue(hass, *key)
    await home.reload(entry)
    assert "moving" not in disk.read()["data"]
    await home.reload(entry)
    await home.on(BANK, effect="mixed")
    assert (home.attribute(BANK, "effect"), other.leds()) == ("Flag", [GREEN] * 8)
    assert (len(presets(home)), repairs(hass)) == (2, [])


async def test_what_has_migrated_does_not_bring_a_deleted_preset_back(home, hass, entry, disk):
    await hass.config_entries.async_unload(entry.entry_id)
    disk.restore({disk.path().name: json.dumps(as_format_2(disk))})
    await home.reload(entry)
    await home.call("lp50xx.delete_preset", BANK, name="Flag")
    given_up = threading.Event()
    with disk.writes(allow=lambda name: "presets" not in name or not given_up.wait()):
        with patch("custom_components.lp50xx.storage.store.WRITE_TIMEOUT", 0), fails("cannot_save"):
            await home.call("lp50xx.save_preset", BANK, name="Late")
        given_up.set()
        await hass.config_entries.async_unload(entry.entry_id)
    del hass.data["lp50xx_files"]
    await home.reload(entry)
    assert presets(home) == ["![twin](x)"]


async def test_presets_whose_names_now_count_as_one_both_open(home, hass, entry, disk, chip):
    await home.on(BANK, "lime")
    await home.call("lp50xx.save_preset", BANK, name="Kid's")
    await hass.config_entries.async_unload(entry.entry_id)
    text = disk.path("presets").read_text()
    disk.path("presets").write_text(text.replace("Flag", "Kid\u2019s"))
    await home.reload(entry)
    for name, shown in (("Kid\u2019s", FLAG), ("Kid's", [GREEN] * 8)):
        await home.on(BANK, effect=name)
        assert chip.leds() == shown


async def test_any_value_anywhere_is_read_or_noted(home, hass, entry, disk):
    await home.call("lp50xx.play_effect", LEDS[0], effect="comet", palette="ice", speed=2)
    await home.call("lp50xx.save_preset", BANK, name="Spark")
    await home.on(LEDS[1], "pink", brightness=9, transition=600)
    layout = entry.runtime_data.layout
    await hass.config_entries.async_unload(entry.entry_id)
    files = {
        part or "states": disk.read(part)["data"] for part in ("presets", "history", "alerts", "")
    }
    files["old"] = as_format_2(disk)["data"]

    @QUICK
    @given(spoiled=spoiled_copies(files))
    def read(spoiled):
        if isinstance(old := spoiled.pop("old"), dict) and old != files["old"]:
            spoiled = {"states": migrated(2, old)}
        reader = Reader(picture := Picture.dark(layout), now=5, wall_clock=2e9)
        reader.read(dict.fromkeys(("presets", "history", "alerts", "states")) | spoiled)
        draft = Draft(picture, now=5)
        draft.repaint(Transition())
        draft.finish()
        draft.remember(draft.states)

    await hass.async_add_executor_job(read)
