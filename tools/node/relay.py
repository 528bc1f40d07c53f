"""A link on loopback that can be slowed and cut, and can lose a node's replies."""

import asyncio
from contextlib import suppress
import random
import socket
import threading

from tools.home import HOST

_CALL, _REPLY = 42, 131
"""The types of an action's messages in ESPHome's API."""


class Relay:
    """Carries connections to a port. It has its own thread, so its delays are its own."""

    def __init__(self, target_port: int) -> None:
        """Start listening, on `port`."""
        self.round_trip = 0.0
        """Seconds that are added."""
        self.jitter = 0.0
        """Up to this many more, each way. As in TCP, nothing overtakes."""
        self.replies_to_lose = 0
        """A node drops replies while its send buffer is full."""
        self.calls = 0
        self.longest_call = 0
        """In bytes. An ESP8266 hangs up on a message of more than 8 KiB."""
        self._target_port = target_port
        self._linked = True
        self._writers: set[asyncio.StreamWriter] = set()
        self._listener = socket.create_server((HOST, 0))
        self.port: int = self._listener.getsockname()[1]
        self._loop = asyncio.new_event_loop()
        self._closing = asyncio.Event()
        self._thread = threading.Thread(target=self._run, name="relay", daemon=True)
        self._thread.start()

    def cut(self) -> None:
        """Reset every connection, and refuse new ones."""
        self._linked = False
        self._loop.call_soon_threadsafe(self._abort)

    def mend(self) -> None:
        """Take connections again."""
        self._linked = True

    def close(self) -> None:
        """End the thread."""
        self._loop.call_soon_threadsafe(self._closing.set)
        self._thread.join()

    def _run(self) -> None:
        asyncio.run(self._serve(), loop_factory=lambda: self._loop)

    async def _serve(self) -> None:
        server = await asyncio.start_server(self._connect, sock=self._listener)
        await self._closing.wait()
        server.close()
        self._abort()

    def _abort(self) -> None:
        for writer in self._writers:
            writer.transport.abort()

    async def _connect(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        ends = {writer}
        with suppress(OSError, asyncio.CancelledError):
            if self._linked:
                far_reader, far_writer = await asyncio.open_connection(HOST, self._target_port)
                ends.add(far_writer)
                self._writers |= ends
                await asyncio.gather(
                    self._carry(reader, far_writer), self._carry(far_reader, writer)
                )
        self._writers -= ends
        for end in ends:
            end.close()

    async def _carry(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        def deliver(data: bytes) -> None:
            if not writer.is_closing():
                writer.write(data)

        # asyncio's own switch misses the sockets that `create_server` makes.
        writer.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        due, chance = 0.0, random.Random(0)
        with suppress(OSError, asyncio.IncompleteReadError):
            while True:
                kind, data = await _read_message(reader)
                if kind == _CALL:
                    self.calls += 1
                    self.longest_call = max(self.longest_call, len(data))
                elif kind == _REPLY and self.replies_to_lose:
                    self.replies_to_lose -= 1
                    continue
                delay = self.round_trip / 2 + chance.random() * self.jitter
                due = max(due + 1e-6, self._loop.time() + delay)
                self._loop.call_at(due, deliver, data)
        await asyncio.sleep(due + 1e-6 - self._loop.time())
        writer.close()


async def _read_message(reader: asyncio.StreamReader) -> tuple[int, bytes]:
    """Return the type and bytes of a plain message: a zero, its size and type, and its body."""
    head = bytearray(await reader.readexactly(1))

    async def varint() -> int:
        head.extend(await reader.readexactly(1))
        byte = head[-1]
        return byte if byte < 0x80 else byte - 0x80 + (await varint() << 7)

    size, kind = await varint(), await varint()
    return kind, bytes(head) + await reader.readexactly(size)
