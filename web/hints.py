"""Replace the hints that name a command or an option with ones that suit a page."""

import re
from dataclasses import replace

from inforce.base.diagnostics import Problem
from inforce.base.text import LANGS, Lang, Text

from .messages import say

_MAP_OF_A_LIST = re.compile(r'--map "(\w+\.[^"]*)"')


def for_a_page(problem: Problem) -> Problem:
    usual = None if problem.hint and problem.hint.en.startswith("“inforce ") else problem.hint
    key = f"hint_{problem.kind}"
    return replace(problem, hint=say(key) if key in say.templates else usual and _with_renamings(usual))


def _with_renamings(hint: Text) -> Text:
    def worded(lang: Lang) -> str:
        return _MAP_OF_A_LIST.sub(lambda found: say("as_a_renaming", line=found[1])[lang], hint[lang])

    return Text(*map(worded, LANGS))
