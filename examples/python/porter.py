#!/usr/bin/env python3
"""Stands on the nearest plate when someone says "open". Usage: porter.py ADDR"""
import collections, itertools, json, subprocess, sys

bot = subprocess.Popen(["px64", "bot", *sys.argv[1:], "--name", "porter"],
                       stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8")
numbers, events = itertools.count(1), collections.deque()

def read():
    return json.loads(bot.stdout.readline() or sys.exit(bot.wait()))

def ask(op, **arguments):
    """Sends an operation and returns its reply. Events that come first are kept."""
    no = next(numbers)
    print(json.dumps({"no": no, "op": op, **arguments}), file=bot.stdin, flush=True)
    while (line := read()).get("refno") != no:
        events.append(line)
    return line

ask("talk", say='Say "open" and I will find a plate.')
while True:
    event = events.popleft() if events else read()
    if event["op"] == "talk" and event["say"].strip().lower() == "open":
        plates = ask("find", block="plate")["cells"]
        if not plates:
            ask("talk", say="I see no plate.")
            continue
        reply = ask("goto", x=plates[0]["x"], y=plates[0]["y"])
        ask("talk", say=reply.get("message", f"After you, {event['from']}."))
