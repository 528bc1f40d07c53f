"""The chips as their datasheets describe them, sharing no code with their drivers."""

from typing import override

type Outputs = tuple[float, float, float]


class RegisterDevice:
    """An I2C device with a register pointer."""

    broadcast: int | None = None

    def __init__(self, address: int) -> None:
        """Power up."""
        self.address = address
        self.power_cycle()

    def power_cycle(self) -> None:
        """Lose every register."""
        self.registers = bytearray(256)
        self.pointer = 0

    def receive(self, message: bytes) -> None:
        """Take a register number and any values for it and those after it."""
        if message:
            self.pointer = message[0]
        for value in message[1:]:
            self.put(value)

    def put(self, value: int) -> None:
        """Take one value."""
        self._store(self.pointer, value)
        self._step()

    def send(self, count: int) -> bytes:
        """Return values from the pointer on."""
        values = bytearray()
        for _ in range(count):
            values.append(self._load(self.pointer))
            self._step()
        return bytes(values)

    def leds(self) -> list[Outputs]:
        """Return each module's outputs, as shares of their full current."""
        return []

    def _store(self, register: int, value: int) -> None:
        self.registers[register] = value

    def _load(self, register: int) -> int:
        return self.registers[register]

    def _step(self) -> None:
        self.pointer = (self.pointer + 1) % 256


class VirtualLp50xx(RegisterDevice):
    """Any LP50xx. Its logarithmic curve is not modelled, as no figures for it are published."""

    def __init__(self, address: int, modules: int = 8) -> None:
        """Lay the registers out for the largest part of the family."""
        self.modules = modules
        slots = -(-modules // 4) * 4
        self.broadcast = {4: 0x0C, 8: 0x3C, 12: 0x1C}[slots]
        self._bank = 2 + -(-slots // 8)
        self._brightness = self._bank + 4
        self._color = self._brightness + slots
        self._reset = self._color + 3 * slots
        super().__init__(address)

    @override
    def power_cycle(self) -> None:
        super().power_cycle()
        self.registers[1] = 0x3C
        for register in (self._bank, *range(self._brightness, self._color)):
            self.registers[register] = 0xFF

    @property
    def banked(self) -> list[int]:
        """The modules that follow the bank registers."""
        return [m for m in range(self.modules) if self.registers[2 + m // 8] & 1 << m % 8]

    @override
    def leds(self) -> list[Outputs]:
        registers, banked = bytes(self.registers), self.banked
        running = bool(registers[0] & 0x40) and not registers[1] & 0x01
        leds = []
        for module in range(self.modules):
            if module in banked:
                gain, a, b, c = registers[self._bank : self._bank + 4]
            else:
                gain = registers[self._brightness + module]
                a, b, c = registers[self._color + 3 * module :][:3]
            gain *= running
            leds.append((a * gain / 65025, b * gain / 65025, c * gain / 65025))
        return leds

    @override
    def _store(self, register: int, value: int) -> None:
        if register < self._reset:
            self.registers[register] = value
        elif (register, value) == (self._reset, 0xFF):
            self.power_cycle()

    @override
    def _step(self) -> None:
        if self.registers[1] & 0x08:
            super()._step()


class VirtualLp5018Vssop(VirtualLp50xx):
    """The LP5018 with 28 pins: an LP5024's registers, of which six outputs lead nowhere."""

    _UNBONDED = (2, 6, 11, 16, 18, 23)

    @override
    def leds(self) -> list[Outputs]:
        outputs = [duty for module in super().leds() for duty in module]
        pins = [duty for output, duty in enumerate(outputs) if output not in self._UNBONDED]
        return [(pins[n], pins[n + 1], pins[n + 2]) for n in range(0, 18, 3)]


class VirtualLp55281(RegisterDevice):
    """An LP55281, with LEDs that drop `forward_volts` each."""

    def __init__(self, address: int = 0) -> None:
        """Fit thirteen sound LEDs."""
        self.forward_volts = [2.0, 3.0, 3.1] * 4 + [3.0]
        self.battery_volts = 3.7
        super().__init__(address)

    @override
    def power_cycle(self) -> None:
        super().power_cycle()
        self.registers[0x0D:0x11] = b"\x03\x00\x3f\x07"

    def transfer(self, data: bytes) -> bytes:
        """Take one SPI cycle."""
        command, value = data
        if command & 1:
            self._store(command >> 1, value)
            return bytes(2)
        return bytes([0, self._load(command >> 1)])

    @property
    def supply_volts(self) -> float:
        """The boost converter's output, which is the battery's while it is stopped."""
        if self.registers[0x11] & 0xC0 != 0xC0:
            return self.battery_volts
        steps = self.registers[0x0F].bit_count()
        return 4.1 + 0.15 * steps if steps else 4.0

    @property
    def aled(self) -> float:
        """ALED's share of its full current, while audio does not drive it."""
        return self.registers[0x0C] / 255 if self.registers[0x11] & 0x80 else 0.0

    def pulse(self, output: int) -> tuple[float, float]:
        """Return an output's share of full current while it conducts, and its duty."""
        current, pwm = divmod(self.registers[output], 64)
        needed = 0x80 | 1 << output // 3
        return (current + 1) / 4, pwm / 63 if self.registers[0x11] & needed == needed else 0.0

    @override
    def leds(self) -> list[Outputs]:
        means = [current * duty for current, duty in map(self.pulse, range(12))]
        return [(means[n], means[n + 1], means[n + 2]) for n in range(0, 12, 3)]

    @override
    def _store(self, register: int, value: int) -> None:
        if register == 0x60:
            self.power_cycle()
        elif register < 0x13:
            self.registers[register] = value

    @override
    def _load(self, register: int) -> int:
        if register != 0x13 or not self.registers[0x12] & 0x10:
            return self.registers[register]
        pin, volts = self.registers[0x12] & 0x0F, self.supply_volts
        if (pin < 12 and self.pulse(pin)[1] == 1) or (pin == 12 and self.aled):
            volts = max(0.0, volts - self.forward_volts[pin])
        return round(volts / 0.027345)


class VirtualTlc5952:
    """One TLC5952. Its latches power up with something lit, as they may."""

    def __init__(self) -> None:
        """Fit sound LEDs."""
        self.open_outputs: set[int] = set()
        self.shorted_outputs: set[int] = set()
        self.overheated = False
        self.power_cycle()

    def power_cycle(self) -> None:
        """Lose both latches."""
        self.word, self.on_off, self.control = 0, 0x3C96E1, 0x0A5A5A

    def latch(self) -> None:
        """Take the shift register's word."""
        if self.word >> 24:
            self.control = self.word & 0xFFFFFF
            return
        self.on_off = self.word
        faulty = self.shorted_outputs if self.control >> 23 else self.open_outputs
        self.word = self.overheated << 24 | self.on_off & sum(1 << output for output in faulty)

    def leds(self) -> list[Outputs]:
        """Return each module's outputs, as shares of their full current."""
        red, green, blue = ((self.control >> shift & 127) / 127 for shift in (0, 7, 14))
        bits = [self.on_off >> 3 * module for module in range(8)]
        return [(red * (on & 1), green * (on >> 1 & 1), blue * (on >> 2 & 1)) for on in bits]


class VirtualChain:
    """TLC5952s, the first of them next to the host."""

    def __init__(self, length: int) -> None:
        """Power up."""
        self.chips = [VirtualTlc5952() for _ in range(length)]
        self.blank = False
        self.sampled_late = False
        """Whether the host reads SOUT only after it has changed, and so sees each bit early."""

    def leds(self) -> list[Outputs]:
        """Return the modules of all the chips."""
        return [(0, 0, 0) if self.blank else led for chip in self.chips for led in chip.leds()]

    def shift(self, data: bytes) -> bytes:
        """Clock bytes in, and return what falls out of the last chip."""
        held = "".join(f"{chip.word:025b}" for chip in reversed(self.chips))
        stream = held + "".join(f"{byte:08b}" for byte in data)
        out, held = stream[self.sampled_late :][: 8 * len(data)], stream[8 * len(data) :]
        for index, chip in enumerate(reversed(self.chips)):
            chip.word = int(held[25 * index :][:25], 2)
        return int(out, 2).to_bytes(len(data))

    def latch(self) -> None:
        """Raise LAT."""
        for chip in self.chips:
            chip.latch()

    def transfer(self, data: bytes) -> bytes:
        """Shift, with LAT on chip select."""
        out = self.shift(data)
        self.latch()
        return out
