"""Bots for 64pixels. This module runs "px64 bot", which must be on the PATH.

    import px64

    with px64.Bot("localhost", name="greeter") as bot:
        for event in bot.events():
            if isinstance(event, px64.Join):
                bot.talk(f"Welcome, {event.name}!")

Each operation is a method, which returns once it is done or raises OperationError.
A place is x and y, or dx and dy from the bot. Any thread may call any method.
"""

import base64
import dataclasses
import itertools
import os
from collections.abc import Iterable, Iterator
from typing import cast

from ._process import Process
from ._types import (
    Blueprint, Cell, CommandError, Direction, Disconnect, Disconnected, Error, Event, Hurt, Join,
    Leave, Look, Map, Message, Missed, Neighbour, Object, OperationError, Place, Point, Refused,
    Sight, Sound, Talk, Value, decode, decode_event, decode_point, decode_sight,
)

__all__ = [
    "Blueprint", "Bot", "Cell", "CommandError", "Direction", "Disconnect", "Disconnected", "Error",
    "Event", "Hurt", "Join", "Leave", "Look", "Map", "Missed", "Neighbour", "Object",
    "OperationError", "Place", "Player", "Point", "Refused", "Sight", "Sound", "Talk",
]

_CELLS_PER_OPERATION = 4096  # which keeps a line under px64's limit
_Path = str | os.PathLike[str]


class Player:
    """The operations that work both in the world and in a copy of it: see Bot.whatif."""

    def __init__(self, process: Process, *, in_copy: bool) -> None:
        self._process = process
        self._always: Message = {"whatif": True} if in_copy else {}

    def _ask(self, op: str, **arguments: Value) -> Message:
        return self._process.ask(op, {**arguments, **self._always})

    def move(self, dir: Direction) -> Point:
        """Takes one step, and pushes any pushium. Returns where the bot is."""
        return decode_point(self._ask("move", dir=dir))

    def goto(
        self, x: int | None = None, y: int | None = None, *,
        dx: int | None = None, dy: int | None = None, within: int = 0,
    ) -> Point:
        """Walks until it is within so many steps of a place, through any doors that it can open."""
        return decode_point(self._ask("goto", x=x, y=y, dx=dx, dy=dy, within=within))

    def respawn(self) -> Point:
        """Goes back to the spawn point."""
        return decode_point(self._ask("respawn"))

    def shoot(self, dir: Direction) -> None:
        """Fires a bullet, under the classic rules."""
        self._ask("shoot", dir=dir)

    def wait(self, ticks: int) -> None:
        """Lets ticks pass, 30 to the second."""
        self._ask("wait", ticks=ticks)

    def place(
        self, x: int | None = None, y: int | None = None, block: str | None = None, *,
        dx: int | None = None, dy: int | None = None, char: int | str | None = None,
        color: int | None = None, dir: Direction | None = None,
        contains: Iterable[Cell] | None = None,
    ) -> None:
        """Builds a block; or all the cells of contains, counting from the place if there is one."""
        at = {"x": x, "y": y, "dx": dx, "dy": dy}
        if contains is None:
            self._ask("place", **at, block=block, char=char, color=color, dir=dir)
            return
        cells = map(dataclasses.asdict, contains)
        while batch := list(itertools.islice(cells, _CELLS_PER_OPERATION)):
            self._ask("place", **at, contains=batch)

    def look(
        self, x: int | None = None, y: int | None = None,
        w: int | None = None, h: int | None = None, *,
        dx: int | None = None, dy: int | None = None, stamp: int | None = None,
    ) -> Sight:
        """Shows an area, or with no place 16 cells each way around the bot."""
        return decode_sight(self._ask("look", x=x, y=y, w=w, h=h, dx=dx, dy=dy, stamp=stamp))

    def inspect(self, name: str | None = None) -> Object:
        """Shows a player, or the bot itself. It is the look operation with a name."""
        who = {"id": "self"} if name is None else {"name": name}
        return decode(Object, self._ask("look", **who))

    def find(
        self, block: str | None = None, *,
        char: int | str | None = None, color: int | None = None, radius: int | None = None,
    ) -> Cell | None:
        """Returns the matching cell that is fewest steps away, if there is one."""
        sight = decode_sight(self._ask("find", block=block, char=char, color=color, radius=radius))
        return sight.cells[0] if sight.cells else None

    def copy(
        self, x: int | None = None, y: int | None = None, w: int = 1, h: int = 1, *,
        dx: int | None = None, dy: int | None = None, file: _Path | None = None,
    ) -> Blueprint:
        """Copies an area for paste, and saves it as a new file if one is named."""
        reply = self._ask("copy", x=x, y=y, w=w, h=h, dx=dx, dy=dy, file=_name(file))
        data = base64.b64decode(str(reply["blueprint"])) if "blueprint" in reply else None
        return Blueprint(cast(int, reply["w"]), cast(int, reply["h"]), data)

    def paste(
        self, x: int | None = None, y: int | None = None, blueprint: Blueprint | None = None, *,
        dx: int | None = None, dy: int | None = None,
        part: str | None = None, file: _Path | None = None,
        turn: int = 0, mirror: bool = False, flip: bool = False,
    ) -> None:
        """Builds a blueprint, a library part, a file, or else what was copied last.

        It is mirrored and flipped first, and then turned clockwise by quarters.
        """
        data = None
        if blueprint is not None:
            if blueprint.data is None:
                raise OperationError("that blueprint is too large to send: paste with none")
            data = base64.b64encode(blueprint.data).decode()
        self._ask(
            "paste", x=x, y=y, dx=dx, dy=dy, blueprint=data, part=part, file=_name(file),
            turn=turn, mirror=mirror, flip=flip,
        )


def _name(file: _Path | None) -> str | None:
    return None if file is None else os.fspath(file)


class Bot(Player):
    """A player on a server. Making one joins, or raises Disconnected.

    With reconnect, it waits for the server, and comes back after a disconnection.
    record names a new file to record into. program is the path of px64.
    """

    def __init__(
        self, address: str = "localhost", *, name: str = "bot", password: str | None = None,
        reconnect: bool = False, record: _Path | None = None, program: _Path | None = None,
    ) -> None:
        command = [os.fspath(program or os.getenv("PX64_PROGRAM") or "px64"), "bot"]
        command += [f"--name={name}", f"--reconnect={reconnect}", f"--record={_name(record) or ''}"]
        environment = dict(os.environ)
        if password is not None:
            environment["PX64_PASSWORD"] = password
        super().__init__(Process([*command, "--", address], environment), in_copy=False)
        try:
            self.wait(0)
        except BaseException:
            self._process.close(finish=False)
            raise

    def __enter__(self) -> "Bot":
        return self

    def __exit__(self, error_type: object, error: object, traceback: object) -> None:
        self._process.close(finish=error_type is None)

    def close(self) -> None:
        """Waits until the server has everything, and leaves."""
        self._process.close(finish=True)

    def events(self, timeout: float | None = None) -> Iterator[Event]:
        """Yields what happens, from where the last loop stopped.

        It ends when the bot is closed, or when no event has come for timeout seconds.
        If the bot has lost its server for good, it raises Disconnected.
        """
        while (message := self._process.next_event(timeout)) is not None:
            yield decode_event(message)

    def listen(self, *events: str) -> None:
        """Chooses the events to report, by their op, or "all"."""
        self._ask("listen", events=events)

    def talk(self, say: str, *, to: str | int | None = None) -> None:
        """Chats, to everyone or to one player. A line that starts with / is a server command."""
        self._ask("talk", say=say, to=to)

    def command(self, line: str) -> str:
        """Gives the server a command, and returns its answer or raises CommandError."""
        return str(self._ask("command", line=line)["answer"])

    def follow(self, name: str | None = None, *, within: int | None = None) -> Point:
        """Catches up with a player, and stays near until the next move. With no name, stops."""
        return decode_point(self._ask("follow", name=name, within=within))

    def dress(
        self, *, name: str | None = None, char: int | str | None = None, color: int | None = None
    ) -> None:
        """Changes the bot's name or look."""
        self._ask("dress", name=name, char=char, color=color)

    def sync(self) -> None:
        """Waits until the server has all that was sent. Refusals are then among the events."""
        self._ask("sync")

    def stop(self) -> Point:
        """Ends following, and makes the operations that other threads wait for raise."""
        return decode_point(self._ask("stop"))

    def whatif(
        self, x: int | None = None, y: int | None = None,
        w: int | None = None, h: int | None = None,
    ) -> Player:
        """Copies the world around the bot and an area, and returns the bot's player in the copy.

        Time passes there only by wait and goto. A bot has one copy, which this replaces.
        """
        self._ask("whatif", x=x, y=y, w=w, h=h)
        return Player(self._process, in_copy=True)

    def request(self, op: str, **arguments: Value) -> Message:
        """Sends any operation as the manual describes it, and returns the reply's keys."""
        return self._ask(op, **arguments)
