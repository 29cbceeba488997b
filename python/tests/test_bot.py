"""Tests the module against a real server. px64 must be on the PATH, or in PX64_PROGRAM."""

import os
import subprocess
import sys
import tempfile
import unittest
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import IO, TypeVar, cast

import px64

E = TypeVar("E", bound=px64.Event)
EXAMPLES = Path(__file__).resolve().parents[2] / "examples" / "python"
PATIENCE = 60  # seconds; only a test that is stuck waits that long


class BotTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        os.environ["PX64_HOME"] = folder.name
        self.server = self.start(
            os.environ.get("PX64_PROGRAM", "px64"), "serve",
            "--world", str(self.folder / "world"), "--listen", "127.0.0.1:0",
        )
        self.address = cast(IO[str], self.server.stdout).readline().split()[-1]
        self.bot = self.join("bot")

    def start(self, *command: str) -> "subprocess.Popen[str]":
        child = subprocess.Popen(
            command, text=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
        )
        self.addCleanup(child.communicate)
        self.addCleanup(child.terminate)
        return child

    def join(self, name: str) -> px64.Bot:
        bot = px64.Bot(self.address, name=name)
        self.addCleanup(bot.close)
        return bot

    def next_event(self, kind: type[E], matches: Callable[[E], bool] = lambda _: True) -> E:
        return next(e for e in self.bot.events(PATIENCE) if isinstance(e, kind) and matches(e))

    def test_every_operation_is_a_method(self) -> None:
        operations = cast(list[str], self.bot.request("look", id="operation")["instance"])
        self.assertIn("goto", operations)
        for name in operations:
            self.assertTrue(hasattr(self.bot, name.removesuffix("_operation")), name)

    def test_operations_return_or_raise(self) -> None:
        self.bot.place(1, 0, "wall", char="▒")
        self.assertEqual(self.bot.find("wall"), px64.Cell(1, 0, "wall", 177, 7, 0))
        self.assertIsNone(self.bot.find("door"))
        with self.assertRaisesRegex(px64.OperationError, "^moving east .* blocked"):
            self.bot.move("east")
        self.assertEqual(self.bot.goto(dx=2, dy=0), (2, 0))
        self.bot.dress(char=3)
        self.assertEqual(self.bot.inspect().char, 3)
        self.assertEqual(self.bot.command("/who"), "Here (1): bot")
        with self.assertRaises(px64.CommandError) as raised:
            self.bot.command("warp nowhere")
        self.assertIn("no warp", raised.exception.answer)

    def test_what_is_seen_can_be_built(self) -> None:
        self.bot.paste(0, 2, part="xor")
        self.bot.place(0, 2, "pushium")
        cells = self.bot.look(0, 2, 12, 6).cells
        self.bot.place(0, 10, contains=cells)
        self.bot.paste(0, 22, self.bot.copy(0, 2, 12, 6, file=self.folder / "a.6cf"))
        self.bot.paste(0, 32, file=self.folder / "a.6cf")
        for y in 12, 22, 32:
            self.assertEqual(self.bot.copy(0, y, 12, 6), self.bot.copy(0, 2, 12, 6))
        self.assertEqual(cells[0].pushium, px64.Look(254, 14))

    def test_a_copy_of_the_world(self) -> None:
        trial = self.bot.whatif()
        trial.place(contains=[px64.Cell(1, 0, "plate"), px64.Cell(2, 0, "door")])
        trial.move("east")
        trial.wait(10)
        self.assertEqual(trial.look(2, 0).cells[0].param, 128)
        self.assertEqual(self.bot.look().cells, [])

    def test_events(self) -> None:
        ann = self.join("ann")
        self.assertEqual(self.next_event(px64.Join).name, "ann")
        self.bot.listen("all")
        ann.talk("psst ☺", to="bot")
        talk = self.next_event(px64.Talk)
        self.assertEqual((talk.kind, talk.sender, talk.text), ("private", "ann", "psst ☺"))
        ann.place(3, 4, "wall")
        self.assertEqual(self.next_event(px64.Place).y, 4)
        self.bot.close()
        self.assertEqual(list(self.bot.events()), [])

    def test_stop_from_another_thread(self) -> None:
        with ThreadPoolExecutor() as pool:
            walk = pool.submit(self.bot.goto, 100000, 0)
            ann = self.join("ann")
            while ann.inspect("bot").x == 0:
                ann.wait(1)
            at = self.bot.stop()
            self.assertRegex(str(walk.exception(PATIENCE)), "stopped$")
        self.assertEqual(self.bot.look().at, at)

    def test_losing_the_server(self) -> None:
        self.server.terminate()
        self.assertIn("stopping", self.next_event(px64.Disconnect).reason)
        with self.assertRaisesRegex(px64.Disconnected, "stopping"):
            list(self.bot.events(PATIENCE))
        with self.assertRaisesRegex(px64.Disconnected, "stopping"):
            self.bot.sync()

    def test_failing_to_start(self) -> None:
        with self.assertRaisesRegex(px64.Error, "cannot run .*missing"):
            px64.Bot(self.address, program=self.folder / "missing")
        with self.assertRaisesRegex(px64.Disconnected, "port"):
            px64.Bot("127.0.0.1:none")

    def test_the_examples(self) -> None:
        self.bot.place(3, 0, "plate")
        self.start(sys.executable, str(EXAMPLES / "porter.py"), self.address)
        self.next_event(px64.Talk, lambda talk: talk.sender == "porter")
        self.bot.talk("open")
        self.assertEqual(self.next_event(px64.Talk).text, "After you, bot.")
        self.start(sys.executable, str(EXAMPLES / "greeter.py"), self.address)
        self.next_event(px64.Talk, lambda talk: talk.text == "Welcome, bot!")
