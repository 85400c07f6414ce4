"""Replace the hints that name a command or an option with ones that suit a page."""

from dataclasses import replace

from inforce.base.diagnostics import Problem

from .messages import say


def for_a_page(problem: Problem) -> Problem:
    usual = None if problem.hint and problem.hint.en.startswith("“inforce ") else problem.hint
    key = f"hint_{problem.kind}"
    return replace(problem, hint=say(key) if key in say.templates else usual)
