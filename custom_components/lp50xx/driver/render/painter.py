"""Draw one chip's frames."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, lcm

from ..chips.base import DARK, Frame, Model, Pixel
from ..chips.options import BLACKOUT, BRIGHTNESS_LIMIT, CURVE
from . import shared
from .color import GAMMA, Curve, Light, blend, perceptual, straight
from .look import Cover, Fade, Look, Plan, Wiring

FRAME_RATE = 60
_LONGEST_KEPT_LAP = 128
"""Frames. A lap no longer than this is drawn once and then replayed."""


@dataclass(slots=True)
class _Track:
    """One LED. Until it is placed in a frame, a pixel's gain is still a level."""

    look: Look
    cover: Cover
    look_from: Pixel = DARK
    cover_from: Pixel = DARK
    still: Pixel | None = DARK
    """What it shows, while that does not change."""

    @property
    def top(self) -> Look:
        return self.cover.look or self.look

    @property
    def fade_end(self) -> float:
        return max(self.cover.fade.end, 0 if self.cover.look else self.look.fade.end)


class Painter:
    """Remembers where fades began. All else is a function of the plan and the time."""

    def __init__(self, model: Model, wiring: Wiring) -> None:
        """Start dark."""
        self._wiring = wiring
        self._order = tuple("rgb".index(color) for color in wiring.color_order)
        self._as_wired = self._order == (0, 1, 2) and wiring.white_balance == (1, 1, 1)
        self._size = model.modules + bool(model.driver.auxiliary)
        self._steps = model.driver.shared_steps
        self._tracks = [_Track(Look(), Cover()) for _ in wiring.sockets]
        self._settings: object = None
        self._limit = self._ceiling = 1.0
        self._blackout = False
        self._curve: Curve = perceptual
        self._single_curve: Curve = perceptual
        self._cohorts: tuple[int, ...] = ()
        self._native = False
        self._fade_end = 0.0
        self._lap: list[Frame | None] = []
        self._stale = True
        self._changes = 0
        self.moving = False
        """Whether a later frame may differ from the last one."""

    def follow(self, plan: Plan, now: float) -> None:
        """Take a new plan. Its fades begin at what is shown now."""
        for track, look, cover in zip(self._tracks, plan.looks, plan.covers, strict=True):
            self._changes += cover is not track.cover or look is not track.look
            if cover is not track.cover:
                if cover.fade.end > now:
                    track.cover_from = self._covered(track, now)
                track.cover, track.still = cover, None
            if look is not track.look:
                if look.fade.end > now:
                    track.look_from = self._uncovered(track, now)
                track.look, track.still = look, None
        if plan.settings is not self._settings:
            self._settings = settings = plan.settings
            limit = settings[BRIGHTNESS_LIMIT.key] / 100
            # Capping LEDs one by one would pull apart those that have to share a level.
            self._limit, self._ceiling = (1.0, perceptual(limit)) if self._steps else (limit, 1.0)
            self._blackout = settings[BLACKOUT.key]
            curve = settings.get(CURVE.key, CURVE.default)
            self._curve = perceptual if curve == "perceptual" else straight
            # A chip's own curve bends a module's gain, which single-colour LEDs cannot use.
            self._single_curve = straight if curve == "linear" else perceptual
            for track in self._tracks:
                track.still = None
        self._stale = True

    def settle(self) -> None:
        """Drop overlays and finish fades, which must not stay frozen when drawing stops."""
        for track in self._tracks:
            track.look, track.cover, track.still = track.look._replace(fade=Fade()), Cover(), None
        self._stale = True

    def frame(self, now: float) -> Frame:
        """Return the frame for a moment."""
        if self._stale or 0 < self._fade_end <= now:
            self._survey(now)
        if self._blackout:
            return Frame((DARK,) * self._size)
        if not self._lap:
            return self._draw(now)
        index = ceil(now * FRAME_RATE) % len(self._lap)
        frame = self._lap[index] = self._lap[index] or self._draw(now)
        return frame

    def colors(self, duties: Sequence[float]) -> list[Light]:
        """Return each LED's light, given each output's duty. Single colours come out grey."""
        lights: list[Light] = []
        red, green, blue = (self._order.index(color) for color in range(3))
        for module, output in self._wiring.sockets:
            own = duties[3 * module : 3 * module + 3]
            if output is None:
                lights.append((own[red], own[green], own[blue]))
            else:
                lights.append((own[output], own[output], own[output]))
        return lights

    def _survey(self, now: float) -> None:
        """Work out what holds until the plan changes or the last fade ends."""
        self._stale = self._native = False
        fade_end = 0.0
        laps = set()
        for track in self._tracks:
            top = track.top
            self._native |= top.native
            if (end := track.fade_end) > now:
                fade_end = max(fade_end, end)
            elif not top.motion and not track.still:
                track.still = self._covered(track, now)
            if top.motion:
                laps.add(round(top.motion.effect.lap * FRAME_RATE / top.motion.tempo.speed, 6))
        self._fade_end = fade_end
        self.moving = bool(fade_end or laps) and not self._blackout
        self._lap = []
        if laps and not fade_end and all(lap.is_integer() for lap in laps):
            frames = lcm(*map(int, laps))
            self._lap = [None] * frames if frames <= _LONGEST_KEPT_LAP else []
        # One LED that jumps to a new look gives no others a reason to move into a bank.
        self._cohorts = self._find_cohorts() if self.moving or self._changes != 1 else ()
        self._changes = 0

    def _find_cohorts(self) -> tuple[int, ...]:
        signatures: defaultdict[int, tuple[object, ...]] = defaultdict(tuple)
        for (module, _), track in zip(self._wiring.sockets, self._tracks, strict=True):
            light, level, motion, fill, _, _, batch = track.top
            pattern = motion and (
                module if motion.effect.spatial else (motion.effect, motion.tempo)
            )
            signatures[module] += (batch, level and light, level, fill, pattern)
        masks: defaultdict[object, int] = defaultdict(int)
        for module, signature in signatures.items():
            masks[signature] |= 1 << module
        return tuple(mask for mask in masks.values() if mask & mask - 1)

    def _draw(self, now: float) -> Frame:
        pixels = [DARK] * self._size
        curve = self._curve
        for (module, output), track in zip(self._wiring.sockets, self._tracks, strict=True):
            red, green, blue, level = track.still or self._covered(track, now)
            if output is not None:
                # The three share a gain register, so each dims by its colour register alone.
                shares = [*pixels[module][:3]]
                shares[output] = duty = red * self._single_curve(level)
                if duty and red == 1:
                    shares[output] = max(duty, 1 / (self._steps or 255))
                pixels[module] = (shares[0], shares[1], shares[2], 1.0)
            elif self._as_wired:
                pixels[module] = (red, green, blue, curve(level))
            else:
                balance, (a, b, c) = self._wiring.white_balance, self._order
                light = (red * balance[0], green * balance[1], blue * balance[2])
                pixels[module] = (light[a], light[b], light[c], curve(level))
        if self._steps:
            pixels = shared.share(pixels, self._ranks(), self._steps, self._ceiling)
        return Frame(tuple(pixels), self._cohorts, self._native)

    def _ranks(self) -> list[int]:
        """Say whose wish for a shared level counts: an overlay's most, a second colour's least."""
        ranks = [0] * self._size
        for (module, _), track in zip(self._wiring.sockets, self._tracks, strict=True):
            motion = track.look.motion
            two_colors = motion and (motion.effect.colorful or motion.backdrop)
            ranks[module] = max(ranks[module], 2 if track.cover.look else int(not two_colors))
        return ranks

    def _covered(self, track: _Track, now: float) -> Pixel:
        look, fade = track.cover
        pixel = self._pixel(look, now) if look else self._uncovered(track, now)
        return self._faded(track.cover_from, pixel, fade, now) if fade.end > now else pixel

    def _uncovered(self, track: _Track, now: float) -> Pixel:
        pixel, fade = self._pixel(track.look, now), track.look.fade
        return self._faded(track.look_from, pixel, fade, now) if fade.end > now else pixel

    def _faded(self, start: Pixel, end: Pixel, fade: Fade, now: float) -> Pixel:
        progress = max(0.0, 1 - (fade.end - now) / fade.seconds)
        return blend((*start[:3], min(start[3], self._limit)), end, progress, self._curve)

    def _pixel(self, look: Look, now: float) -> Pixel:
        (red, green, blue), level, motion, fill, _, _, _ = look
        level = min(level, self._limit) * (round(fill) if self._steps else fill)
        if motion:
            effect, spot, (speed, offset), backdrop = motion
            # Effects are drawn on the frame grid, so that each lap repeats the last exactly.
            moment = ceil(now * FRAME_RATE) / FRAME_RATE
            (red, green, blue), intensity = effect.draw(
                (offset + speed * moment) / effect.lap % 1, spot
            )
            if not effect.spatial and not backdrop:
                level *= intensity
            elif intensity < 1:
                # Dimming by colour keeps the brightness registers off the wire.
                gain = float(intensity > 0.6) if self._steps else intensity**GAMMA
                red, green, blue = red * gain, green * gain, blue * gain
                if backdrop:
                    (r, g, b), rest = spot.second_color, 1 - gain
                    red, green, blue = red + r * rest, green + g * rest, blue + b * rest
        return (red, green, blue, level) if red or green or blue else DARK
