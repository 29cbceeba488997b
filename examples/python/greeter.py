"""Welcomes each player. Usage: greeter.py ADDR"""
import sys

import px64

with px64.Bot(*sys.argv[1:2], name="greeter") as bot:
    for event in bot.events():
        if isinstance(event, px64.Join):
            bot.talk(f"Welcome, {event.name}!")
