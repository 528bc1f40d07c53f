"""The card as a display, and its place in the frontend."""

from hashlib import sha256

from playwright.async_api import expect
import pytest

from ..common import SOURCE
from .common import BLUE, CARD, DARK, HASS, LEDS, RED, call, emits, load, shines, show, speak

pytestmark = pytest.mark.timeout(900)  # the first to run may have to install Home Assistant


async def test_it_shows_pictures_overlays_and_effects(dashboard):
    await call(dashboard, "lp50xx.set_leds", colors=["red", "blue"] * 8, brightness=255)
    await shines(dashboard, 0, "#ff0000")
    await shines(dashboard, 15, "#0000ff")
    await dashboard.get_by_role("button", name="Doorbell").first.click()
    await shines(dashboard, 0, "#..9.ff")
    await call(dashboard, "lp50xx.dismiss")
    await call(
        dashboard,
        "lp50xx.play_effect",
        effect="alarm",
        color="lime",
        second_color="white",
        speed=0.3,
    )
    await shines(dashboard, 3, "#00ff00")
    await shines(dashboard, 3, "#ffffff")
    await expect(dashboard.locator("lp50xx-card .state")).to_have_text("Alarm")


@pytest.mark.parametrize(("button", "overlay"), [("Voice", "voice"), ("Timer", "progress")])
async def test_the_demos_buttons(dashboard, button, overlay):
    await dashboard.get_by_role("button", name=button).first.click()
    await dashboard.wait_for_function(f"{HASS}.states['sensor.ring_overlay'].state === '{overlay}'")
    await call(dashboard, "script.turn_off", entity_id="script.timer")
    await dashboard.wait_for_function(f"{HASS}.states['sensor.ring_overlay'].state === 'none'")


async def test_a_tap_and_the_keyboard_open_an_leds_dialog(dashboard):
    await show(dashboard, CARD)
    await expect(dashboard.locator(LEDS)).to_have_count(16)
    await expect(dashboard.locator("lp50xx-card .controls")).to_have_count(0)
    dialog = dashboard.locator("ha-more-info-dialog")
    await dashboard.get_by_role("button", name="LP5024 0x29 LED 1").click()
    await expect(dialog.get_by_text("LED 1").first).to_be_visible()
    await load(dashboard)
    await dashboard.locator(LEDS).first.focus()
    for key in ("Tab", "Tab", "Enter"):
        await dashboard.keyboard.press(key)
    await expect(dialog.get_by_text("LED 2").first).to_be_visible()


async def test_it_streams_only_while_on_screen(dashboard):
    async def subscriptions_become(count):
        for _ in range(300):
            opened = {each["id"] for each in dashboard.sent if each["type"] == "lp50xx/subscribe"}
            if len(opened - {each.get("subscription") for each in dashboard.sent}) == count:
                return
            await dashboard.wait_for_timeout(100)
        pytest.fail(f"not {count} subscriptions")

    filler = {"type": "markdown", "content": "line\n\n" * 200}
    await show(
        dashboard,
        {
            "type": "vertical-stack",
            "cards": [filler, {"type": "custom:lp50xx-card", "entity": "light.ring"}],
        },
    )
    dashboard.sent.clear()
    await expect(dashboard.get_by_text("line", exact=True).last).to_be_attached()
    await subscriptions_become(0)
    await dashboard.locator("lp50xx-card").scroll_into_view_if_needed()
    await subscriptions_become(1)
    await dashboard.get_by_text("line", exact=True).first.scroll_into_view_if_needed()
    await subscriptions_become(0)


@pytest.mark.parametrize("scheme", ["light", "dark"])
async def test_on_a_phone_with_names_that_stay_text(dashboard, scheme):
    await dashboard.set_viewport_size({"width": 340, "height": 900})
    await dashboard.emulate_media(color_scheme=scheme)
    name, card = "<img src=x> & <b>", {"type": "custom:lp50xx-card", "entity": "light.ring"}
    await show(
        dashboard, card | {"name": name, "layout": " Row"}, card, card | {"entity": "light.other"}
    )
    await expect(dashboard.locator("lp50xx-card .name").first).to_have_text(name)
    await expect(dashboard.locator("lp50xx-card img")).to_have_count(0)
    await expect(dashboard.locator(LEDS)).to_have_count(32)
    for led in await dashboard.locator(LEDS).all():
        box = await led.bounding_box()
        assert box["width"] >= 24 and 0 <= box["x"] <= 340 - box["width"]
    red = await dashboard.locator("lp50xx-card .name").first.evaluate(
        "e => parseInt(getComputedStyle(e).color.slice(4))"
    )
    assert (red > 128) == (scheme == "dark")
    await dashboard.locator("lp50xx-card").last.scroll_into_view_if_needed()
    await expect(dashboard.get_by_text("light.other is not a light of the LP50xx")).to_be_visible()


async def test_the_picker_lists_it_and_it_has_a_visual_editor(dashboard, url):
    await show(dashboard)
    await load(dashboard, f"{url}/lp50xx-demo/0?edit=1")
    await dashboard.get_by_role("button", name="Add card").click()
    await dashboard.get_by_role("tab", name="By card").click()
    await dashboard.get_by_placeholder("Search cards").fill("LP50xx")
    await (
        dashboard.locator("hui-card-picker .card", has_text="LP50xx LEDs")
        .locator(".overlay")
        .click()
    )
    editor = dashboard.locator("hui-dialog-edit-card")
    await editor.get_by_role("textbox", name="Name").fill("Porch")
    await expect(editor.locator("lp50xx-card .name")).to_have_text("Porch")
    await expect(editor.locator(LEDS)).to_have_count(16)
    await expect(editor.get_by_role("radio", name="Eraser")).to_be_attached()
    await editor.locator("ha-selector-boolean ha-switch").click()
    await expect(editor.get_by_role("radio", name="Eraser")).to_have_count(0)


async def test_the_editor_and_the_pickers_text_follow_the_language(dashboard, url):
    await show(dashboard, CARD)
    await speak(dashboard, "de")
    await load(dashboard, f"{url}/lp50xx-demo/0?edit=1")
    await dashboard.locator("hui-card-options ha-button").first.click()
    await expect(
        dashboard.locator("hui-dialog-edit-card").get_by_text("Bedienelemente")
    ).to_be_visible()
    assert await dashboard.evaluate("customCards[0].name") == "LP50xx-LEDs"


async def test_every_language_has_every_word(dashboard):
    folder = await dashboard.evaluate(
        "fetch('/lp50xx/lp50xx-card.js').then(response => response.url)"
    )
    words = await dashboard.evaluate(
        "url => import(new URL('words.js', url)).then(module => module.WORDS)", folder
    )
    assert list(words) == ["en", "de", "fr", "es", "nl"]
    assert all(own.keys() == words["en"].keys() and all(own.values()) for own in words.values())


async def test_every_scripts_address_changes_with_any_of_them(dashboard, url):
    scripts = sorted(SOURCE.glob("frontend/*.js"))
    digest = sha256(b"".join(path.read_bytes() for path in scripts)).hexdigest()[:12]
    fetched = []
    dashboard.on("request", lambda request: fetched.append(request.url))
    await load(dashboard)
    await expect(dashboard.locator(LEDS)).to_have_count(16)
    assert {each for each in fetched if each.startswith(f"{url}/lp50xx/")} == {
        f"{url}/lp50xx/{digest}/{path.name}" for path in scripts
    }


async def test_the_demo_shows_painting_a_preset_and_a_spoken_effect(dashboard):
    await call(dashboard, "light.turn_on", brightness=255)
    await dashboard.locator("hui-button-card", has_text="Paint").click()
    await emits(dashboard, ["#00ffff", BLUE, "#ff00ff", DARK] * 4)
    await dashboard.locator("hui-button-card", has_text="Spoken effect").click()
    await expect(dashboard.locator("lp50xx-card .state")).to_have_text("Rainbow")
    await dashboard.locator("hui-button-card", has_text="Preset").click()
    await emits(dashboard, [RED, RED, "#ffffff", DARK] * 4)


# Cast's receiver in small: a page without the app, which loads the resources and nothing else, and
# knows only the names that it is asked to load.
CAST = """async (body, config) => {
  delete Array.prototype.at;  // as in an older Chromecast
  const hass = parent.document.querySelector("home-assistant").hass;
  const main = body.appendChild(document.createElement("hc-main"));
  const card = document.createElement("lp50xx-card");
  const loaded = [];
  const renew = () => {
    const known = [...loaded];
    const localize = (key) => (known.some((at) => key.startsWith(at)) ? hass.localize(key) : "");
    card.hass = main.hass = { ...hass, language: "de", localize, loadBackendTranslation };
  };
  async function loadBackendTranslation(category, domain) {
    await hass.connection.ping();
    loaded.push(`component.${domain}.${category}.`);
    renew();
  }
  for (const { url } of await hass.callWS({ type: "lovelace/resources" })) await import(url);
  main.append(card);
  main.hass = { language: "de" };
  card.setConfig(config);
  renew();
}"""


async def test_it_loads_on_a_page_like_casts(dashboard):
    await call(dashboard, "light.turn_off")
    await dashboard.evaluate(
        """document.body.append(Object.assign(document.createElement("iframe"), {
            srcdoc: "<body>", style: "position: fixed; inset: 0; height: 100%; z-index: 99" }))"""
    )
    await dashboard.wait_for_function("frames[0].location.href === 'about:srcdoc'")
    cast = dashboard.frame_locator("iframe")
    await cast.locator("body").evaluate(CAST, CARD | {"controls": True})
    await expect(cast.locator(LEDS)).to_have_count(16)
    await expect(cast.locator("optgroup[label=Effekte] [value=rainbow]")).to_have_text("Rainbow")
    await cast.locator(LEDS).first.click()
    await shines(cast, 0, "#..0000")
