"""List the facts that a version's decisions ask for, and the outputs that they give."""

from dataclasses import dataclass
from typing import Any

from inforce.base.diagnostics import language, nearest, quoted
from inforce.base.diagnostics import say as base_says
from inforce.base.text import listing
from inforce.engine.model.program import Program, Question
from inforce.engine.store.store import Store
from inforce.renderers.formats.plain import WIDTH
from inforce.renderers.rulebook import facts as rendering

from .messages import say


@dataclass(frozen=True, slots=True)
class FactList:
    program: Program
    questions: list[Question]

    def to_dict(self, lang: str = "en") -> dict[str, Any]:
        version = self.program.version
        decisions = [rendering.as_data(self.program, each, language(lang)) for each in self.questions]
        return {"rulebook": version.rulebook, "version": version.name, "decisions": decisions}

    def to_text(self, lang: str = "en", width: int = WIDTH) -> str:
        return rendering.as_text(self.program, self.questions, language(lang), width)

    def schema(self, lang: str = "en") -> dict[str, Any]:
        """The JSON Schema of an event."""
        return rendering.schema(self.program, self.questions, language(lang))


def fact_list(store: Store, rulebook: str, version: str, decision: str | None) -> FactList:
    book, chosen = store.version(rulebook, version)
    program = book.program(chosen)
    known = program.questions
    if decision and decision not in known:
        hint = nearest(decision, known) or base_says("expected_one_of", options=listing(known, "or"))
        raise say.error("unknown_decision", hint=hint, name=quoted(decision), version=chosen.name)
    return FactList(program, [known[decision]] if decision else list(known.values()))
