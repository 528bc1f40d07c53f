"""ESPHome's `host` build as a process, with virtual chips on its I2C bus."""

from contextlib import suppress
import errno
import os
import signal
import socket
import subprocess
from tempfile import TemporaryDirectory
import threading
import time

from tools.emulated_i2c import I2cAdapter, fail
from tools.home import HOST

from .build import program
from .relay import Relay

_ESP32_TIME_OUT = 0.1


class Node:
    """A node that is reached through `link`, and that listens on loopback only."""

    def __init__(self, bus: I2cAdapter) -> None:
        """Prepare a node that is switched off."""
        self.bus = bus
        self.has_arduino_driver = False
        """Whether an unanswered plain read is a time-out, as on an ESP8266 or RP2040."""
        self.is_stuck = False
        """Whether each transfer takes 100 ms and is then "not acknowledged", as on an ESP32."""
        self.stalls = 0
        """How many have."""
        # Holds the port while the node is off, and refuses connections meanwhile.
        self._reservation = _bound(0)
        self.port: int = self._reservation.getsockname()[1]
        self.link = Relay(self.port)
        self._preferences = TemporaryDirectory()
        self._process: subprocess.Popen[bytes] | None = None
        self._wire: threading.Thread | None = None

    @property
    def pid(self) -> int:
        """The id of the node's process."""
        assert self._process
        return self._process.pid

    def start(self, firmware: str = "stock", *, uptime: int = 0, gain: int = 0) -> None:
        """Boot a firmware afresh. Its clock starts at `uptime` s, and gains `gain` millionths."""
        self.stop()
        ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with theirs, _bound(self.port) as listener:
            listener.setblocking(False)
            listener.listen()
            self._process = subprocess.Popen(
                [program(firmware)],
                env={
                    "ESPHOME_PREFDIR": self._preferences.name,
                    "NODE_CHIPS": str(theirs.fileno()),
                    "NODE_LISTENER": str(listener.fileno()),
                    "NODE_UPTIME": str(uptime),
                    "NODE_GAIN": str(gain),
                },
                pass_fds=(theirs.fileno(), listener.fileno()),
                stdout=subprocess.DEVNULL,
            )
        self._wire = threading.Thread(target=self._serve, args=(ours,), name="wire", daemon=True)
        self._wire.start()

    def stop(self) -> None:
        """Pull the plug."""
        if self._process and self._wire:
            self._process.kill()
            self._process.wait()
            self._wire.join()

    def freeze(self) -> None:
        """Stop answering while connections stay open, as when out of Wi-Fi range."""
        os.kill(self.pid, signal.SIGSTOP)

    def thaw(self) -> None:
        """Carry on, beginning with whatever arrived meanwhile."""
        os.kill(self.pid, signal.SIGCONT)

    def close(self) -> None:
        """Leave nothing behind."""
        self.bus.flowing.set()
        self.stop()
        self.link.close()
        self._reservation.close()
        self._preferences.cleanup()

    def _serve(self, wire: socket.socket) -> None:
        with wire, suppress(ConnectionError):
            while packet := wire.recv(512):
                try:
                    answer = b"\0" + self._transfer(packet[0], packet[2:], packet[1])
                except OSError as error:
                    answer = bytes([error.errno or 255])
                wire.send(answer)

    def _transfer(self, address: int, sent: bytes, wanted: int) -> bytes:
        if self.is_stuck:
            self.stalls += 1
            time.sleep(_ESP32_TIME_OUT)
            raise fail(errno.ENXIO)
        try:
            return self.bus.send(address, sent, wanted)
        except OSError:
            if self.has_arduino_driver and not sent:
                raise fail(errno.ETIMEDOUT) from None
            raise


def _bound(port: int) -> socket.socket:
    bound = socket.socket()
    bound.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    bound.bind((HOST, port))
    return bound
