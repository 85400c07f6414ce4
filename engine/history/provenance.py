"""What stands behind a clause's wording: its logic as written, its notes, and its history."""

import textwrap

from inforce.base.diagnostics import Source
from inforce.engine.model.version import Version
from inforce.engine.store.store import Store
from inforce.grammar import syntax
from inforce.grammar.parsing.outline import outline

from .record import History, history

_NOT_LOGIC = ("reading", "note", "caveat", "under", "after", "formerly", "acknowledge")


def logic(clause: syntax.Clause) -> str:
    extent = clause.extent
    text = extent.source.text[extent.start - extent.column + 1 : extent.end]
    lines = [line for top in outline(Source(extent.source.path, text)) for line in top.children]
    kept = (line.extent for line in lines if line.kind != "wording" and line.span.text.split()[0] not in _NOT_LOGIC)
    return textwrap.dedent("\n".join(text[span.start - span.column + 1 : span.end] for span in kept))


def notes(clause: syntax.Clause, version: Version) -> list[syntax.Note]:
    """Its own, and those to which it refers."""
    known = version.declared(syntax.Note) | {
        note.name.text: note for each in version.clauses.values() for note in each.notes
    }
    named = [note.name.text for note in clause.notes]
    named += [name.text for each in clause.rules for name in each.see]
    named += [name.text for each in clause.gates for name in each.see]
    return [known[name] for name in dict.fromkeys(named) if name in known]


def history_of(store: Store, version: Version, citation: str) -> History | None:
    """A later version may give the citation to another clause, so renumbered clauses' citations are tried too."""
    clauses = (clause for each in store.rulebook(version.rulebook).versions for clause in each.module.clauses)
    for name in dict.fromkeys([citation, *(clause.citation.text for clause in clauses if clause.formerly)]):
        found = history(store, version.rulebook, name)
        if any(stage.version == version.name and stage.citation == version.cite(citation) for stage in found.versions):
            return found
    return None
