"""The ways in which a row says that a link comes or goes."""

import re
from collections.abc import Sequence

from gtnav.io.readers.tables.headings import simplified, words

SIGNS = {"1": True, "1.0": True, "+1": True, "+": True}
SIGNS |= {"-1": False, "-1.0": False, "−1": False, "-": False}
_FLAGS = {"1": True, "1.0": True, "true": True, "yes": True}
_FLAGS |= {"0": False, "0.0": False, "false": False, "no": False}
_LINK = r"(?:link|edge|if|interface|port|neighbou?r|peer|adjacency|conn(?:ection)?|admin[a-z]*?)?"
_COMES = (
    "up|add(?:ed)?|on(?:line)?|connect(?:ed)?|join(?:ed)?|start(?:ed)?|begin|open(?:ed)?|new|found"
    "|created?|insert(?:ed)?|establish(?:ed)?|restored?|recover(?:ed)?|active|enabled?|alive"
    "|reachable|available|associated?|appear(?:ed)?|attach(?:ed)?"
)
_GOES = (
    "down|dn|removed?|del(?:eted?)?|off(?:line)?|disconnect(?:ed)?|leave|left|stop(?:ped)?|end(?:ed)?"
    "|closed?|lost|fail(?:ed|ure)?|drop(?:ped)?|expired?|broken|inactive|disabled?|dead"
    "|unreachable|unavailable|dis(?:as)?sociated?|disappear(?:ed)?|detach(?:ed)?"
)
_STATE = re.compile(f"{_LINK}(?:is|came|went)?(?:(?P<comes>{_COMES})|(?P<goes>{_GOES})){_LINK}")
_STATE_HEADINGS = {"state", "status", "event", "action", "change", "op", "operation"}
_FLAG_HEADING = re.compile("(is|link)*(up|down|active|connected|online|alive)")
_LONGEST_STATE = 40  # Letters.


def state_in(cell: str) -> bool | None:
    """Whether a word such as up or LINK_DOWN adds a link; None if it is no such word."""
    match = _STATE.fullmatch(re.sub(r"[\W_]", "", cell[:_LONGEST_STATE].casefold()))
    return None if match is None else bool(match["comes"])


def heads_states(heading: str) -> bool:
    return not _STATE_HEADINGS.isdisjoint(words(heading))


def heads_flags(heading: str) -> bool:
    """Whether it gives 1 and true a meaning, as is_up does."""
    return bool(_FLAG_HEADING.fullmatch(simplified(heading)))


def state_under(heading: str, cell: str) -> bool | None:
    """By a word or a sign; or by a flag, under a heading of flags or states."""
    if cell.lower() in _FLAGS and (heads_flags(heading) or heads_states(heading)):
        return _FLAGS[cell.lower()] != ("down" in words(heading))
    return SIGNS.get(cell, state_in(cell))


def are_mostly_states(cells: Sequence[str]) -> bool:
    return 2 * sum(state_in(cell) is not None for cell in cells) > len(cells)
