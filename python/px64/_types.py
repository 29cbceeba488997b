"""What operations return and raise, and the events."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Literal, NamedTuple, TypeVar, cast

Value = None | int | str | Sequence["Value"] | Mapping[str, "Value"]
Message = Mapping[str, Value]
Direction = Literal["west", "east", "north", "south"]


class Error(Exception):
    """The base of this module's exceptions."""


class OperationError(Error):
    """An operation was wrong, refused or stopped. The bot goes on."""


class CommandError(OperationError):
    """The server did not carry out a command."""

    def __init__(self, message: str, answer: str) -> None:
        super().__init__(message)
        self.answer = answer


class Disconnected(Error):
    """The bot could not join, or has left and will not be back."""


class Point(NamedTuple):
    """A cell's place; y grows southward."""

    x: int
    y: int


@dataclass(frozen=True)
class Look:
    """A CP437 code, and a colour: background * 16 + foreground."""

    char: int
    color: int


@dataclass(frozen=True)
class Cell:
    """A cell from a look, or one to place. None stands for the block's default."""

    x: int
    y: int
    block: str
    char: int | str | None = None
    color: int | None = None
    param: int | None = None
    pushium: Look | None = None
    bullet: Direction | None = None


@dataclass(frozen=True)
class Neighbour:
    """Another object in an area that was looked at."""

    id: int
    name: str
    x: int
    y: int


@dataclass(frozen=True)
class Object:
    """A player or a script. The bot's own id is "self"."""

    id: int | str
    name: str
    x: int
    y: int
    type: str
    char: int
    color: int
    team: int
    health: int


@dataclass(frozen=True)
class Sight:
    """An area. If since is set, it holds only what has changed after that stamp."""

    at: Point  # where the bot is
    cells: list[Cell]
    objects: list[Neighbour]
    stamp: int | None = None
    since: int | None = None
    gone: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class Blueprint:
    """An area that was copied."""

    w: int
    h: int
    data: bytes | None = field(repr=False)  # a .6cf file; None above 65,536 cells


@dataclass(frozen=True)
class Event:
    """Something that happened. One that this module does not know is a plain Event."""

    op: str


@dataclass(frozen=True)
class Talk(Event):
    """A line of chat. text is the sender's own words, and say is the line as it is shown."""

    kind: Literal["public", "private", "emote", "server"]
    sender: str
    text: str
    say: str


@dataclass(frozen=True)
class Join(Object, Event):
    """An object has come, or was there when the bot came."""


@dataclass(frozen=True)
class Leave(Object, Event):
    """An object has gone."""


@dataclass(frozen=True)
class Hurt(Event):
    """A bullet has hit the bot."""

    health: int


@dataclass(frozen=True)
class Refused(Event):
    """The server has refused a command. A placement has its place and its block."""

    message: str
    x: int | None = None
    y: int | None = None
    block: str | None = None


@dataclass(frozen=True)
class Map(Event):
    """The bot is on another map, or has reconnected."""


@dataclass(frozen=True)
class Disconnect(Event):
    """The bot's session has ended."""

    reason: str


@dataclass(frozen=True)
class Place(Event):
    """Someone else has built. It needs Bot.listen."""

    x: int
    y: int
    block: str
    char: int
    color: int
    by: int | str


@dataclass(frozen=True)
class Sound(Event):
    """A meloder has played, or a plate or a door has clicked. It needs Bot.listen."""

    x: int
    y: int
    block: str
    note: int
    on: int


@dataclass(frozen=True)
class Missed(Event):
    """Events were dropped because nobody read them in time."""

    count: int


EVENTS: dict[str, type[Event]] = {
    kind.__name__.lower(): kind
    for kind in (Talk, Join, Leave, Hurt, Refused, Map, Disconnect, Place, Sound, Missed)
}

T = TypeVar("T", bound=Event | Cell | Look | Neighbour | Object | Sight)


def decode(kind: type[T], message: Mapping[str, object]) -> T:
    """Makes a dataclass of the keys that it has. A later px64 may send more."""
    known = {f.name: message[f.name] for f in fields(kind) if f.name in message}
    return cast(T, kind(**known))  # type: ignore[arg-type]


def decode_event(message: Message) -> Event:
    return decode(EVENTS.get(str(message["op"]), Event), message)


def decode_point(message: Message) -> Point:
    return Point(cast(int, message["x"]), cast(int, message["y"]))


def decode_cell(message: Message) -> Cell:
    pushium = cast(Message | None, message.get("pushium"))
    return decode(Cell, {**message, "pushium": pushium and decode(Look, pushium)})


def decode_sight(message: Message) -> Sight:
    return decode(Sight, {
        **message,
        "at": decode_point(cast(Message, message["self"])),
        "cells": [decode_cell(c) for c in cast(list[Message], message["cells"])],
        "objects": [decode(Neighbour, o) for o in cast(list[Message], message["objects"])],
    })
