// Package script runs bots that are written in Starlark, a small dialect of Python.
//
//	def on_talk(event):
//	    if event.text == "ping":
//	        talk(say = "pong " + event.sender)
//
// [Load] reads a file, and [Script.Run] runs it with a bot on any server. [Host] does the
// same for each file in a world's scripts folder, with bots that live in that world's server.
//
// A script is one more program that a bot serves: its functions are the operations of
// [bot.Bot.ServeJSON], and its handlers get the events. It has no files and no network, and
// its work in each call is bounded. docs/scripts.md describes the functions and the limits.
package script
