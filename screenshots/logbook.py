"""The English text of the screenshots: a ship's log, made up by a small grammar from a seed."""

import random
import re

from bwt_tui.text.model import Text

_DAYS = 420
_RULES = {
    "sentence": "<who> <did> <thing> <when>.|<when>, <who> <did> <thing>, and <news>.|"
    "<news>; <who> <said> that <news>.|We <went> <place> <when>, though <news>.|"
    "<who> <said>: '<cry>!'|Wind <wind>, <number> knots; <news>.|Is it true that <news>?|"
    "Near <place> we saw <number> <beasts> (<who> <said> <number>).|"
    "By order of <who>, we <did> <thing> and <went> <place>.",
    "who": "the captain|the mate|the cook|our pilot|the youngest hand|the carpenter|the purser|"
    "an old fisherman|the surgeon|the harbour master|everyone|the night watch|a passenger",
    "did": "mended|counted|painted|lowered|examined|found|lost|dried|weighed|hauled in|sold|"
    "stowed|quietly fixed|sketched|borrowed|unpacked|forgot|polished|asked for|gave away",
    "thing": "the <part>|the <kind> <part>|a <kind> <part>|<number> <goods>|all the <goods>|"
    "the last of the <goods>|the <part> and the <part>",
    "part": "anchor|mainsail|compass|rudder|lantern|chart|jib|kettle|oar|rope|bell|ladder|net|"
    "telescope|flag|pump|hatch|quadrant|boat|clock",
    "kind": "broken|spare|heavy|new|rusty|yellow|frozen|little|borrowed|crooked|well-made|wet",
    "goods": "barrels|lemons|letters|biscuits|candles|blankets|nails|onions|boxes of tea|jars",
    "when": "at dawn|before noon|after supper|in the dark|at <number> past six|all morning|"
    "during the squall|at high water|without a word|once again|by moonlight|towards evening",
    "news": "the <part> is <state>|the sea was <sea>|the <goods> are <state>|the fog has lifted|"
    "the tide turned <when>|nobody has seen the <part>|the <beasts> followed us to <place>|"
    "the harbour was <sea>|rain fell <when>|<who> slept <when>",
    "state": "in good order|missing|quite dry|beyond repair|out of order|safe below|as before",
    "sea": "calm|rough|grey and empty|full of ice|very blue|hazy|loud|like glass",
    "said": "says|thinks|swears|wrote|answered|believes|remarked|called out",
    "went": "sailed for|drifted past|anchored off|left|rowed to|steered towards|came back to",
    "place": "Gull Rock|the harbour|Cape Farthing|Quince Bay|the Narrows|Juniper Sound|Kelp Island|"
    "Upper Velm|the lighthouse|Zinc Point|Yarrow Head|the open sea|Little Eddy",
    "beasts": "whales|seals|gulls|porpoises|jellyfish|puffins|turtles|flying fish",
    "cry": "Land ahead|Hold fast|Mind the <part>|Keep her steady|Give me the <part>|Just in time",
    "wind": "north|south|east|west|north-east|south-west|changing",
}


def logbook() -> Text:
    rng = random.Random(0)

    def expand(rule: str) -> str:
        if rule == "number":
            return str(rng.randrange(2, 40))
        chosen = rng.choice(_RULES[rule].split("|"))
        return re.sub(r"<(\w+)>", lambda match: expand(match[1]), chosen)

    def entry(day: int) -> str:
        sentences = (expand("sentence") for _ in range(rng.randrange(2, 6)))
        return f"Day {day}. {' '.join(each[0].upper() + each[1:] for each in sentences)}\n"

    return Text("".join(map(entry, range(1, _DAYS + 1))).encode(), "logbook.txt")
