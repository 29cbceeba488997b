"""The px64 bot process, and the threads that read what it writes."""

import collections
import contextlib
import itertools
import json
import logging
import re
import subprocess
import threading
from collections.abc import Mapping
from typing import IO, cast

from ._types import CommandError, Disconnected, Error, Message, OperationError, Value

MAX_EVENTS = 65536  # unread; the oldest are then counted as missed
log = logging.getLogger("px64")


class Process:
    """Matches replies to operations, and keeps the events. Any thread may use it."""

    def __init__(self, command: list[str], environment: Mapping[str, str]) -> None:
        try:
            self._child = subprocess.Popen(
                command, env=environment,
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            )
        except OSError as error:
            raise Error(
                f"cannot run {command[0]}: {error.strerror}; "
                "put px64 on the PATH, or give its path as program= or in PX64_PROGRAM"
            ) from None
        self._input = cast(IO[bytes], self._child.stdin)
        self._writing = threading.Lock()
        self._numbers = itertools.count(1)
        self._last_log = ""

        self._changed = threading.Condition()  # guards the rest
        self._replies: dict[Value, Message | None] = {}  # None while it is awaited
        self._events: collections.deque[Message] = collections.deque()
        self._missed = 0
        self._end: str | None = None  # why the process has ended
        self._closing = False

        self._logger = threading.Thread(target=self._read_log, daemon=True)
        self._reader = threading.Thread(target=self._read_output, daemon=True)
        self._logger.start()
        self._reader.start()

    def ask(self, op: str, arguments: Message) -> Message:
        """Sends an operation, and returns its reply. Arguments that are None are left out."""
        with self._changed:
            no = next(self._numbers)
            self._replies[no] = None
        try:
            given = {name: value for name, value in arguments.items() if value is not None}
            line = json.dumps({"no": no, "op": op, **given}, separators=(",", ":"))
            # If the write fails the process is ending, and the reader will say why.
            with self._writing, contextlib.suppress(OSError, ValueError):
                self._input.write(line.encode() + b"\n")
                self._input.flush()
            with self._changed:
                self._changed.wait_for(lambda: self._replies[no] or self._end)
        finally:
            with self._changed:
                reply = self._replies.pop(no)
        if reply is None:
            raise Disconnected(self._end)
        if reply["op"] != "error":
            return reply
        message = re.sub(r"^line \d+: ", "", str(reply["message"]))
        if "answer" in reply:
            raise CommandError(message, str(reply["answer"]))
        raise OperationError(message)

    def next_event(self, timeout: float | None) -> Message | None:
        """Returns None after the timeout or a close, and raises after any other end."""
        with self._changed:
            self._changed.wait_for(lambda: self._events or self._end, timeout)
            if self._missed:
                count, self._missed = self._missed, 0
                return {"op": "missed", "count": count}
            if self._events:
                return self._events.popleft()
            if self._end and not self._closing:
                raise Disconnected(self._end)
            return None

    def close(self, *, finish: bool) -> None:
        """Ends the process: once the server has everything if finish is set, or else now."""
        with self._changed:
            already_over, self._closing = self._closing or bool(self._end), True
        if not finish:
            self._child.terminate()
        with self._writing, contextlib.suppress(OSError):
            self._input.close()
        self._reader.join()
        if finish and not already_over and self._child.returncode != 0:
            raise Disconnected(self._end)

    def _read_output(self) -> None:
        with cast(IO[bytes], self._child.stdout) as output:
            for line in output:
                with contextlib.suppress(ValueError):  # a killed process may leave half a line
                    self._receive(json.loads(line))
        self._logger.join()
        status = self._child.wait()
        with self._changed:
            if status == 0:
                self._end = "the bot is closed"
            elif self._last_log.startswith("px64: "):
                self._end = self._last_log.removeprefix("px64: ")
            else:
                self._end = f"px64 ended with status {status}"
            self._changed.notify_all()

    def _receive(self, message: Message) -> None:
        with self._changed:
            if "refno" not in message:
                self._events.append(message)
            elif message["refno"] in self._replies:
                self._replies[message["refno"]] = message
            if len(self._events) > MAX_EVENTS:
                self._missed += cast(int, self._events.popleft().get("count", 1))
            self._changed.notify_all()

    def _read_log(self) -> None:
        with cast(IO[bytes], self._child.stderr) as errors:
            for raw in errors:
                line = raw.decode(errors="replace").rstrip()
                if line.startswith("px64: "):
                    self._last_log = line
                log.log(logging.WARNING if " level=WARN " in line else logging.INFO, "%s", line)
