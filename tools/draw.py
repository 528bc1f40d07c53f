"""Make the pictures of the effects and indicators, the effects' labels, and the brand icon."""

from colorsys import hsv_to_rgb
import json
from math import cos, sin, tau
from pathlib import Path
import re

from PIL import Image, ImageDraw

from custom_components.lp50xx.driver.color import Dimming, perceptual, to_color, to_linear
from custom_components.lp50xx.driver.render.animate import pixel_of_layer
from custom_components.lp50xx.driver.render.clock import FRAME_RATE
from custom_components.lp50xx.driver.render.effects import EFFECTS, SIGNALS, Effect, EffectParams
from custom_components.lp50xx.driver.render.plan import Animation, Layer, Timing

from . import draw_indicators

ROOT = Path(__file__).parent.parent
SOURCE = ROOT / "custom_components/lp50xx"
SIZES = (4, 8, 16)
SECONDS = 4
HEIGHT, GAP = 64, 8
COLOR, SECOND_COLOR = to_linear((255, 140, 0)), to_linear((0, 0, 255))


def strip(effect: Effect, size: int) -> Image.Image:
    """Return a column for each frame, with a row for each LED."""
    image = Image.new("RGB", (SECONDS * FRAME_RATE, size))
    for row in range(size):
        params = EffectParams(position=row, size=size, color=COLOR, second_color=SECOND_COLOR)
        layer = Layer(level=1, animation=Animation(effect=effect, params=params, timing=Timing()))
        for column in range(image.width):
            color, level = pixel_of_layer(layer, column / FRAME_RATE, Dimming())
            emitted = tuple(share * perceptual(level) for share in color[:3])
            image.putpixel((column, row), to_color(emitted))
    return image.resize((image.width, HEIGHT), Image.Resampling.NEAREST)


def sheet(effect: Effect) -> Image.Image:
    """Return an effect's strips for each size of ring, side by side."""
    step = SECONDS * FRAME_RATE + GAP
    image = Image.new("RGBA", (len(SIZES) * step - GAP, HEIGHT))
    for index, size in enumerate(SIZES):
        image.paste(strip(effect, size), (index * step, 0))
    return image


def icon() -> Image.Image:
    """Return a ring of eight LEDs round a chip, large enough to scale down smoothly."""
    image = Image.new("RGBA", (2048, 2048))
    pen = ImageDraw.Draw(image)
    pen.circle((1024, 1024), 1024, "#1b1e25")
    for index in range(8):
        red, green, blue = (round(255 * part) for part in hsv_to_rgb(index / 8, 0.8, 1))
        angle = tau * index / 8
        pen.circle((1024 + 730 * sin(angle), 1024 - 730 * cos(angle)), 180, (red, green, blue))
    for pin in (894, 1024, 1154):
        pen.line((pin, 704, pin, 1344), "#8a93a3", 56)
        pen.line((704, pin, 1344, pin), "#8a93a3", 56)
    pen.rounded_rectangle((794, 794, 1254, 1254), 50, "#e6e9ef")
    return image


def spread_labels() -> None:
    """Copy each language's effect labels from the action editor's list to wherever they show."""
    for path in (SOURCE / "translations").glob("*.json"):
        texts = json.loads(path.read_text(encoding="utf-8"))
        labels = texts["selector"]["effect"]["options"]
        for light in texts["entity"]["light"].values():
            light["state_attributes"]["effect"]["state"] |= labels
        path.write_text(json.dumps(texts, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")

    path = SOURCE / "services.yaml"
    options = "".join(f"            - {name}\n" for name in EFFECTS)
    path.write_text(re.sub(r'(?<=- "off"\n)(?: +- \w+\n)+', options, path.read_text()))


def main() -> None:
    """Write the labels and all the pictures."""
    spread_labels()
    strips, rings, brand = ROOT / "docs/effects", ROOT / "docs/indicators", SOURCE / "brand"
    for folder in (strips, rings, brand):
        folder.mkdir(exist_ok=True)
    for name, effect in (EFFECTS | SIGNALS).items():
        sheet(effect).save(strips / f"{name}.png", optimize=True)
    for name, picture in draw_indicators.pictures():
        picture.save(rings / f"{name}.png", optimize=True)
    for name, size in (("icon.png", 256), ("icon@2x.png", 512)):
        icon().resize((size, size), Image.Resampling.LANCZOS).save(brand / name, optimize=True)


if __name__ == "__main__":
    main()
