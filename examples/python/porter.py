#!/usr/bin/env python3
"""Stands on the nearest plate when someone says "open". Usage: porter.py ADDR"""
import sys

import px64

with px64.Bot(*sys.argv[1:2], name="porter") as bot:
    bot.talk('Say "open" and I will find a plate.')
    for event in bot.events():
        if not isinstance(event, px64.Talk) or event.text.strip().lower() != "open":
            continue
        plate = bot.find("plate")
        if plate is None:
            bot.talk("I see no plate.")
            continue
        try:
            bot.goto(plate.x, plate.y)
            bot.talk(f"After you, {event.sender}.")
        except px64.OperationError as error:
            bot.talk(f"Sorry: {error}.")
