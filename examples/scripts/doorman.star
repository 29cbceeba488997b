# Holds a door open for whoever whispers the password: /msg doorman swordfish
#
# It works the door nearest to where it arrives, with the plate nearest to that door.
# Wall the plate in, and protect the land, so that nobody else can step on it.

PASSWORD = "swordfish"
OPEN_TICKS = 150

def on_start():
    dress(char = "D", color = 0x5F)

def on_talk(event):
    if event.kind == "public" and PASSWORD in event.text:
        talk(say = "Not so loud, %s. Whisper it." % event.sender)
    if event.kind != "private":
        return
    plate = find_plate()
    if event.text.strip() != PASSWORD:
        talk(to = event.sender, say = "That is not the password.")
    elif not plate:
        talk(to = event.sender, say = "I see no door with a plate.")
    else:
        post = look(id = "self")
        go(plate)
        state["admitted"] = state.get("admitted", 0) + 1
        talk(to = event.sender, say = "Come in. You are guest number %d." % state["admitted"])
        wait(ticks = OPEN_TICKS)
        go(post)

def find_plate():
    for door in find(block = "door").cells:
        plates = [c for c in look(x = door.x - 15, y = door.y - 15, w = 31, h = 31).cells if c.block == "plate"]
        if plates:
            return min(plates, key = lambda c: abs(c.x - door.x) + abs(c.y - door.y))
    return None

def go(place):
    """Walks there, or teleports if there is no way."""
    if not goto(x = place.x, y = place.y):
        command(line = "/tp %d %d" % (place.x, place.y))
