# A game of tag, in which this script plays too. Say "tag" to join or to leave, and "score"
# for the score. Whoever is it tags another by stepping next to them.

STEP_TICKS = 5  # a little slower than a person
SAFE_TICKS = 60  # after each tag, to run away
STEPS = {"west": (-1, 0), "east": (1, 0), "north": (0, -1), "south": (0, 1)}

def on_start():
    dress(char = "T", color = 0x4E)
    state.setdefault("tags", {})
    state.update(playing = [], it = None, clock = 0)

def on_talk(event):
    word = event.text.strip().lower()
    if event.kind not in ["public", "private"]:
        return
    if word == "score":
        talk(say = "Tags: " + (", ".join(["%s %d" % entry for entry in state["tags"].items()]) or "none yet"))
    elif word == "tag" and event.sender in state["playing"]:
        state["playing"].remove(event.sender)
        talk(say = event.sender + " has stopped playing.")
    elif word == "tag":
        state["playing"].append(event.sender)
        talk(say = event.sender + " is playing tag.")

def on_tick():
    if not state["playing"]:
        state["it"] = None
        return
    me = look(id = "self")
    runners = {p.name: p for p in players() if p.name in state["playing"]}
    state["playing"] = list(runners)
    runners[me.name] = me
    if state["it"] not in runners:
        make_it(me.name, "I am it. Run!")
    it = runners.pop(state["it"])
    state["clock"] += 1
    if not runners:
        return
    nearest = min(runners.values(), key = lambda p: steps(it.x, it.y, p))
    if state["clock"] > SAFE_TICKS and steps(it.x, it.y, nearest) <= 1:
        state["tags"][it.name] = state["tags"].get(it.name, 0) + 1
        make_it(nearest.name, "%s tags %s, who is it!" % (it.name, nearest.name))
    elif state["clock"] % STEP_TICKS == 0 and it == me and state["clock"] > SAFE_TICKS:
        step(me, nearest, 1)
    elif state["clock"] % STEP_TICKS == 0 and it != me and steps(me.x, me.y, it) < 8:
        step(me, it, -1)

def make_it(name, words):
    state.update(it = name, clock = 0)
    talk(say = words)

def steps(x, y, other):
    return abs(x - other.x) + abs(y - other.y)

def step(me, other, sign):
    """Takes a step towards another (sign 1) or away (-1), whichever way is not blocked."""
    for way in sorted(STEPS, key = lambda d: (sign * steps(me.x + STEPS[d][0], me.y + STEPS[d][1], other), random(4))):
        if move(dir = way):
            return
