"""Effects, presets and settings on the card, for every kind of user."""

from playwright.async_api import expect
import pytest

from .common import (
    BLUE,
    CARD,
    DARK,
    HASS,
    LEDS,
    RED,
    ask,
    call,
    emits,
    only,
    presets,
    ready,
    shines,
    show,
    speak,
)

pytestmark = pytest.mark.timeout(900)  # the first to run may have to install Home Assistant


async def save(card, name):
    await card.locator(".offer-save").click()
    await card.locator(".typed").fill(name)
    await card.locator(".typed").press("Enter")


@pytest.mark.parametrize("name", ["<img src=x> & {b}", "2027-01-01"])
async def test_a_preset_is_saved_picked_and_deleted(page, card, name):
    menu = card.get_by_role("combobox", name="Effect")
    await page.locator(LEDS).nth(4).click()
    await save(card, name)
    await expect(menu.locator("optgroup[label=Presets] option")).to_have_text([name])
    await menu.select_option(label="Blink")
    await shines(page, 5, "#ffffff")
    await menu.select_option(label=name)
    await emits(page, only(RED, 4))
    await expect(card.locator(".state")).to_have_text(name)
    await expect(card.locator("img")).to_have_count(0)

    await card.get_by_role("button", name="Save as preset").click()
    await card.locator(".typed").fill(f" {name.upper()}")
    await expect(card.get_by_role("button", name="Replace")).to_be_visible()
    await card.get_by_role("button", name="Cancel").click()

    await card.get_by_role("button", name="Delete a preset").click()
    await card.get_by_role("button", name="Delete", exact=True).click()
    await expect(menu.locator("optgroup[label=Presets]")).to_have_count(0)
    assert await presets(page) == []
    await emits(page, only(RED, 4))


async def test_brightness_speed_and_palette(page, card):
    await page.locator(LEDS).first.click()
    await card.get_by_role("slider", name="Brightness").fill("50")
    await shines(page, 0, "#7.0000")
    await expect(card.get_by_text("50%")).to_be_visible()
    await card.get_by_role("slider", name="Brightness").press("End")
    await emits(page, only(RED, 0))

    await card.get_by_role("slider", name="Effect speed").press("End")
    await page.wait_for_function(f"{HASS}.states['number.ring_effect_speed'].state == 10")
    await call(page, "lp50xx.play_effect", effect="gradient", palette=["blue", "blue"], speed=1)
    await emits(page, [BLUE] * 16)
    await call(page, "lp50xx.play_effect", effect="gradient", palette=["red", "red"])
    await emits(page, [RED] * 16)
    await card.get_by_role("combobox", name="Palette").select_option(f"{BLUE} {BLUE}")
    await emits(page, [BLUE] * 16)
    await card.get_by_role("combobox", name="Palette").select_option("none")


async def test_by_keyboard_alone(page, card):
    async def press(keys):
        for key in keys.split():
            await page.keyboard.press(key)

    await card.locator(".title").focus()
    await press("Tab Enter Tab" + " ArrowRight" * 5 + " Shift+Tab ArrowLeft Shift+ArrowLeft")
    await emits(page, picture := [RED, *[DARK] * 13, BLUE, BLUE])
    await press("Tab " * 9 + "Enter")
    await page.keyboard.type("Ace")  # each letter is also one of Home Assistant's shortcuts
    await press("Enter")
    await expect(card.get_by_role("button", name="Save as preset")).to_be_focused()
    await press("Shift+Tab " * 5 + "Space")
    await emits(page, [DARK] * 16)
    await press("Tab Tab Tab a c e")
    await emits(page, picture)
    await press("Tab Tab Tab Enter Escape Tab Enter Tab Tab Enter")
    await expect(card.get_by_role("button", name="Delete a preset")).to_be_hidden()
    await page.wait_for_function(
        f"!{HASS}.states['light.ring'].attributes.effect_list.includes('Ace')"
    )


@pytest.mark.parametrize(
    ("language", "scheme", "eraser"),
    [
        ("en-GB", "light", "Eraser"),
        ("de", "dark", "Radierer"),
        ("fr", "light", "Gomme"),
        ("es-419", "dark", "Borrador"),
        ("nl", "light", "Gum"),
        ("it", "dark", "Eraser"),
    ],
)
async def test_a_refusal_on_a_phone_in_each_language(page, card, language, scheme, eraser):
    await page.set_viewport_size({"width": 340, "height": 900})
    await page.emulate_media(color_scheme=scheme)
    await speak(page, language)
    await expect(card.get_by_role("radio", name=eraser)).to_be_attached()
    await page.locator(LEDS).first.click()
    await save(card, "rainbow")
    await expect(card.get_by_role("alert")).to_contain_text("rainbow")
    await expect(card.locator(".typed")).to_have_value("rainbow")

    texts = await ask(
        page,
        type="frontend/get_translations",
        language=language,
        category="exceptions",
        integration="lp50xx",
    )
    shown = await card.get_by_role("alert").text_content()
    assert shown in {text.replace("{name}", "rainbow") for text in texts["resources"].values()}

    edge = await card.bounding_box()
    for control in await card.locator(":is(button, input, select):visible").all():
        box = await control.bounding_box()
        assert min(box["width"], box["height"]) >= 24
        assert edge["x"] <= box["x"] <= edge["x"] + edge["width"] - box["width"]
    await card.locator(".typed").press("Escape")
    await expect(card.get_by_role("alert")).to_have_count(0)


async def test_a_user_who_may_only_look(page, card, url):
    created = await ask(
        page, type="config/auth/create", name="Guest", group_ids=["system-read-only"]
    )
    guest = await page.context.browser.new_page(service_workers="block")
    try:
        await guest.goto(url)
        await guest.get_by_text("Guest").click()
        await guest.get_by_role("button", name="Log in").click()
        await ready(guest)
        await guest.locator(LEDS).first.click()
        await expect(guest.get_by_text("You are not allowed to control this light")).to_be_visible()
        await emits(guest, [DARK] * 16)
    finally:
        await ask(page, type="config/auth/delete", user_id=created["user"]["id"])


async def test_a_single_led_has_no_presets_or_settings(page, card):
    await show(page, CARD | {"entity": "light.lp5024_0x28_led_3", "controls": True})
    await page.locator(LEDS).click()
    await emits(page, [RED])
    await expect(card.get_by_role("combobox")).to_have_count(1)
    await expect(card.get_by_role("slider")).to_have_count(1)
    await expect(card.get_by_role("button", name="Save as preset")).to_have_count(0)
