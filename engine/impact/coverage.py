"""How each field of the checked model is accounted for when two versions are compared.

A field is in the proof, or is inert, or is compared as it is declared. A test walks the model, so that a new field
fails until it has its place here.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from inforce.base.text import LANGS, Text
from inforce.engine.model.event_values import matching_key
from inforce.engine.model.program import Gate, Lookup, Node, Note, Program, Question, Rule, Variable
from inforce.engine.model.types import Type
from inforce.engine.model.version import Version
from inforce.engine.proofs.shapes import form
from inforce.grammar import syntax

from .findings import Reason


@dataclass(frozen=True, slots=True)
class InProof:
    """The formulas hold it, or hold what the checker made of it."""


@dataclass(frozen=True, slots=True)
class Inert:
    """It changes no status, output or alternative, nor who decides."""

    why: str


@dataclass(frozen=True, slots=True)
class Compared:
    """The formulas do not hold all of it. Where it differs, the result is undecided until an event shows the change."""

    reason: Reason
    differs: Callable[[Any, Any, tuple[Program, Program]], bool]
    """From what holds the field in each version."""


def _by(reason: Reason, key: Callable[[Any, Program], object]) -> Compared:
    return Compared(reason, lambda old, new, programs: key(old, programs[0]) != key(new, programs[1]))


def labels_moved(old: Mapping[str, Text], new: Mapping[str, Text]) -> list[str]:
    """The names, among those of both versions, that have taken over another's label."""

    def keys(label: Text) -> set[str]:
        return {matching_key(label[lang]) for lang in LANGS}

    common = [name for name in new if name in old]
    given_up = {key for name in common for key in keys(old[name]) - keys(new[name])}
    return [name for name in common if (keys(new[name]) - keys(old[name])) & given_up]


def _took_a_label(old: Variable, new: Variable, programs: tuple[Program, Program]) -> bool:
    """Files name columns by their labels, and memos name outputs by theirs."""
    if old.label == new.label:
        return False
    return new.name in labels_moved(*({name: e.label for name, e in each.variables.items()} for each in programs))


def _as_read(variable: Variable, program: Program) -> object:
    """How an event may write a value, and what it means. The proof tells whole numbers and currencies apart."""
    type = variable.type
    if type.kind == "rate":
        return type.currencies
    return None if variable.role == "term" else "number" if type.kind == "whole number" else type.kind


def _lookup(variable: Variable, program: Program) -> object:
    lookup = variable.lookup
    return lookup and (form(program, lookup.day), lookup.latest, lookup.column)


def _bare_currency(type: Type, program: Program) -> object:
    """That of an amount written with none."""
    return (program.version.currency,) if type.has_several_currencies else type.currencies[:1]


PROVED = InProof()
_WORDS = Inert("It is only shown to a reader.")
_PLACE = Inert("It says where something is written, or cited.")
_NOTES = Inert("Notes, readings and caveats accompany a decision, and are not compared.")
_WRITTEN = Inert("It is the text as written. The checked program holds all of it that decides.")

COVERAGE: dict[type, dict[str, InProof | Inert | Compared]] = {
    Program: {
        **dict.fromkeys(("version", "variables", "questions", "gates", "authorities", "calendars"), PROVED),
        "notes": _NOTES,
        "holidays": Inert("Both versions take their holidays from the installed library. Only an audit gives others."),
        **dict.fromkeys(("warnings", "traps"), _WORDS),
    },
    Version: {
        "currency": Inert("It is compared with the `currencies` of each fact whose bare amounts it reads."),
        "declarations": _by("default_decision", lambda version, program: version.default_decision),
        **dict.fromkeys(("rulebook", "name", "title"), _WORDS),
        "standing": Inert("Each version is compared as if it applied to every event, whatever its date."),
        **dict.fromkeys(("module", "sources", "base", "clauses", "parents", "gates", "digest", "_by_kind"), _WRITTEN),
    },
    Variable: {
        **dict.fromkeys(("name", "bounds", "default", "optional", "fields", "rules", "facts"), PROVED),
        "role": _by("role", lambda variable, program: variable.role == "choice"),
        "type": _by("retyped", _as_read),
        "label": Compared("labels", _took_a_label),
        "left_to": _by("authority", lambda variable, program: program.identity_of(variable.left_to)),
        "exception": _by("exception", lambda variable, program: variable.exception),
        "kept": _by("chains", lambda variable, program: variable.kept),
        "changes": _by("chains", lambda variable, program: variable.changes),
        "holds_group": _by("tables", lambda variable, program: variable.holds_group),
        "grouped_given": _by("tables", lambda variable, program: variable.grouped_given),
        "perhaps_earlier": _by("tables", lambda variable, program: variable.perhaps_earlier),
        "lookup": _by("series", _lookup),
        "help": _WORDS,
        "under": _PLACE,
    },
    Type: {
        **dict.fromkeys(("kind", "origin"), PROVED),
        "currencies": _by("currency", _bare_currency),
        "options": Compared("labels", lambda old, new, programs: bool(labels_moved(old.options, new.options))),
    },
    Lookup: dict.fromkeys(("day", "latest", "column"), Inert("It is compared with its variable's `lookup`.")),
    Question: {
        **dict.fromkeys(("name", "outputs", "gates", "facts"), PROVED),
        **dict.fromkeys(("label", "help"), _WORDS),
        "see": _NOTES,
    },
    Rule: {
        **dict.fromkeys(("target", "condition", "value", "otherwise", "superiors"), PROVED),
        **dict.fromkeys(("clause", "span"), _PLACE),
        "see": _NOTES,
    },
    Gate: {
        **dict.fromkeys(("kind", "condition", "authority"), PROVED),
        **dict.fromkeys(("index", "clause", "span"), _PLACE),
        "reason": _WORDS,
        "see": _NOTES,
    },
    Node: {**dict.fromkeys(("operator", "type", "operands", "detail"), PROVED), "decimals": _WORDS},
    Note: dict.fromkeys(("kind", "name", "clause", "condition", "text"), _NOTES),
    syntax.Calendar: {"closures": PROVED, "name": _PLACE, "label": _WORDS},
    syntax.Closure: dict.fromkeys(("kind", "code", "category"), PROVED),
}
