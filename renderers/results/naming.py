"""What a table calls things: by the names that a program reads, or by the labels that a person does."""

from collections.abc import Iterable, Mapping

from inforce.base.text import Lang, Text
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.model.notation import in_words
from inforce.engine.model.values import Value
from inforce.renderers.decision.data import worded

from .messages import say


class TableNames:
    """Names, which are the same in every language."""

    def __init__(self, lang: Lang) -> None:
        self.lang = lang

    def heading(self, name: str, label: Text) -> str:
        return name

    def status(self, status: str) -> str:
        return status

    def decision(self, verdict: Verdict) -> str:
        return verdict.event.decision

    def variable(self, name: str, verdict: Verdict) -> str:
        return name

    def clause(self, citation: str, verdict: Verdict) -> str:
        return citation

    def values(self, pairs: Iterable[tuple[str, str]]) -> str:
        return " ".join(f"{name}={value}" for name, value in pairs)

    def alternative(self, given: Mapping[str, Value], outputs: str, verdict: Verdict) -> str:
        pairs = ((name, str(value).lower() if isinstance(value, bool) else str(value)) for name, value in given.items())
        return f"{self.values(pairs)}: {outputs}"

    def notes(self, verdict: Verdict) -> str:
        return "; ".join(f"{each.kind} {each.name}" for each in verdict.remarks)


class WordedNotes(TableNames):
    def notes(self, verdict: Verdict) -> str:
        return " | ".join(worded(remark)[self.lang] for remark in verdict.remarks)


class TableLabels(WordedNotes):
    def heading(self, name: str, label: Text) -> str:
        return label[self.lang]

    def status(self, status: str) -> str:
        return say(f"status_{status}")[self.lang]

    def decision(self, verdict: Verdict) -> str:
        return verdict.event.question.label[self.lang] if verdict.event.question else verdict.event.decision

    def variable(self, name: str, verdict: Verdict) -> str:
        return label_of(name, verdict)[self.lang]

    def clause(self, citation: str, verdict: Verdict) -> str:
        return verdict.program.version.cite(citation)[self.lang] if verdict.program else citation

    def values(self, pairs: Iterable[tuple[str, str]]) -> str:
        return "; ".join(say("labelled", label=label, value=value)[self.lang] for label, value in pairs)

    def alternative(self, given: Mapping[str, Value], outputs: str, verdict: Verdict) -> str:
        assert verdict.program
        facts = [(verdict.program.variables[name], value) for name, value in given.items()]
        pairs = ((fact.label[self.lang], in_words(value, fact.type)[self.lang]) for fact, value in facts)
        return f"{self.values(pairs)} → {outputs}"


def label_of(name: str, verdict: Verdict) -> Text:
    """That of an output, or of a fact, which may be known only to another version."""
    question, program = verdict.event.question, verdict.program
    if question and name in question.outputs:
        return question.outputs[name].label
    if program and name in program.variables:
        return program.label(name)
    fact = verdict.event.rulebook.declared(name)
    return fact.label if fact else Text.same(name)
