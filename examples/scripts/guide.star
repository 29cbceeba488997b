# Greets newcomers to the starter world, and shows them around when they say "tour".

POST = (2, 1)
STOPS = [
    (-8, 0, "This plate opens the door to the west, for a moment."),
    (14, 0, "Each of these plates plays a note."),
    (-37, 3, "A gate between two walls turns off when its input turns on."),
    (-15, 17, "This plate sends a charge past a whole tune."),
    (29, 2, "Push the crate next to the pensor, and the treasure is yours."),
]

def on_start():
    dress(char = "G", color = 0x2F)
    goto(x = POST[0], y = POST[1])

def on_join(event):
    if event.type != "player":
        return
    greeted = state.get("greeted", [])
    if event.name not in greeted:
        state["greeted"] = greeted[-999:] + [event.name]
        talk(to = event.id, say = 'Welcome, %s! Say "tour", and I will show you around.' % event.name)

def on_talk(event):
    if event.kind not in ["public", "private"] or event.text.strip().lower() != "tour":
        return
    talk(say = "Follow me, %s." % event.sender)
    for x, y, words in STOPS:
        if not walk_to(x, y):
            continue  # someone has built over this stop
        if not wait_for(event.sender):
            talk(say = 'I have lost %s. Say "tour" to start again.' % event.sender)
            break
        talk(say = words)
        wait(ticks = 90)
    goto(x = POST[0], y = POST[1])

def walk_to(x, y):
    """Walks at a person's pace, so that they can follow."""
    me = look(id = "self")
    for steps in range(abs(me.x - x) + abs(me.y - y) - 1, -1, -1):
        if not goto(x = x, y = y, within = steps):
            return False
        wait(ticks = 2)
    return True

def wait_for(name):
    """Waits up to ten seconds for a player to come near."""
    me = look(id = "self")
    for _ in range(30):
        player = look(name = name)
        if player and abs(player.x - me.x) + abs(player.y - me.y) <= 10:
            return True
        wait(ticks = 10)
    return False
