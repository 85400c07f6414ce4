"""A clause's two histories: what each version made of it, and the commits that edited its text."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from inforce.base.decoding import decode
from inforce.base.diagnostics import InforceError, Source
from inforce.base.text import LANGS, Text
from inforce.engine.git.repository import Commit, Repository
from inforce.engine.model.version import Version
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.store import Store
from inforce.grammar import limits
from inforce.grammar.editing.passages import passages
from inforce.grammar.meaning import meaning
from inforce.grammar.syntax import SUFFIX

_Names = dict[Version, str | None]


@dataclass(frozen=True, slots=True)
class Stage:
    """One version. `changes` are against `compared_with`, and bear on the clause with its sub-clauses."""

    version: str
    status: str
    standing: Text
    compared_with: str | None
    citation: Text | None = None
    changes: tuple[str, ...] = ()
    """Of `introduced`, `repealed`, `absent`, `renumbered`, `english`, `french` and `logic`. Empty if unchanged."""


@dataclass(frozen=True, slots=True)
class History:
    rulebook: str
    clause: str | None
    versions: list[Stage]
    edits: list[Commit]
    """Oldest first."""
    no_edits: InforceError | None = None
    """Why git could not be asked, if it could not."""


def history(store: Store, rulebook: str, clause: str | None) -> History:
    book = store.rulebook(rulebook)
    names = _clause_names(book, clause) if clause else None
    known = rulebook, next(iter(names.values())) if names else None, list(_stages(book, names))
    try:
        return History(*known, _edits(Repository(store.folder_of(rulebook)), names))
    except InforceError as error:
        return History(*known, [], error)


def _clause_names(book: Rulebook, typed: str) -> _Names:
    """A clause's citation in each version. `typed` is looked up in the latest version that has it."""
    versions = [each for each in book.versions if each.clauses]
    failures = []
    for start in dict.fromkeys([book.latest, *reversed(book.in_force), *reversed(versions)]):
        try:
            names: _Names = {start: start.find_clause(typed)}
            break
        except InforceError as error:
            failures.append(error)
    else:
        raise failures[0]
    links = [(old, new) for new in versions if (old := _predecessor(book, new))]
    for _ in versions:
        for old, new in links:
            if new in names and old not in names:
                names[old] = _former_name(names[new], old, new, names)
            elif old in names and new not in names:
                names[new] = _later_name(names[old], old, new)
    return names | {each: None for each in versions if each not in names}


def _stages(book: Rulebook, names: _Names | None) -> Iterator[Stage]:
    for version in book.versions:
        old = _predecessor(book, version)
        known = version.name, version.status, version.describe_status(book.last_day(version)), old.name if old else None
        if names is None:
            yield Stage(*known)
        elif version in names:
            citation = names[version]
            yield Stage(*known, version.cite(citation) if citation else None, tuple(_changes(old, version, names)))


def _edits(repository: Repository, names: _Names | None) -> list[Commit]:
    """For a clause, a commit counts if it rewrote it. Copying it into a draft, or renaming its file, does not."""
    log = repository.log()
    if names is None:
        return [commit for commit, _ in log]
    cited = {key for version, name in names.items() if name for key in _family(version, name)}
    log = [(commit, [each for each in changes if each.path.lower().endswith(SUFFIX)]) for commit, changes in log]
    blobs = (blob for _, changes in log for each in changes for blob in (each.old, each.new) if blob)
    contents = repository.contents(blobs, limits.FILE_BYTES)

    @cache
    def texts(blob: str | None) -> Counter[object]:
        return _texts(contents.get(blob or "", b""), cited)

    found, held = [], Counter[object]()
    for commit, changes in log:
        old = sum((texts(each.old) for each in changes), Counter[object]())
        new = sum((texts(each.new) for each in changes), Counter[object]())
        before, held = held, held + new - old
        if set(before) != set(held) or (new - old and old - new):
            found.append(commit)
    return found


def _texts(content: bytes, cited: set[str]) -> Counter[object]:
    try:
        text = decode(content, "")
        lines = {" ".join(line.partition("#")[0].split()) for line in text.split("\n")}
        found = Counter[object](key for key in cited if f"repeal clause {key}" in lines)
        if any(f"{word} {key}" in lines for key in cited for word in ("clause", "reword")):
            found.update(each.gist for key, each in passages([Source("", text)]).items() if key in cited)
        return found
    except InforceError:
        return Counter()


def _predecessor(book: Rulebook, version: Version) -> Version | None:
    """For a version in force, the one that it replaced; for another, its base."""
    if version in book.in_force[1:]:
        return book.in_force[book.in_force.index(version) - 1]
    return version.base


def _renumberings(old: Version, new: Version) -> Iterator[dict[str, str]]:
    """Former citations by new ones, for each step from `new` back to what it shares with `old`."""
    shared = list(old.lineage())
    for step in (each for each in new.lineage() if each not in shared):
        yield {each.citation.text: each.formerly.text for each in step.module.clauses if each.formerly}


def _former_name(name: str | None, old: Version, new: Version, names: _Names) -> str | None:
    if name is None:
        return next((each for each in names.values() if each in old.clauses and each not in new.clauses), None)
    for formerly in _renumberings(old, new):
        if name not in formerly and name in formerly.values():
            return None
        name = formerly.get(name, name)
    return name if name in old.clauses else None


def _later_name(name: str | None, old: Version, new: Version) -> str | None:
    return next((key for key in new.clauses if name and _former_name(key, old, new, {}) == name), None)


def _family(version: Version, citation: str) -> list[str]:
    return [key for key in version.clauses if citation in version.ancestry(key)]


def _changes(old: Version | None, new: Version, names: _Names) -> Iterator[str]:
    former, name = names.get(old) if old else None, names[new]
    if not (old and former and name):
        yield "introduced" if name else "repealed" if former else "absent"
        return
    if former != name:
        yield "renumbered"
    before, after = _aspects(old, former), _aspects(new, name)
    yield from (aspect for aspect in before if before[aspect] != after[aspect])


def _aspects(version: Version, citation: str) -> dict[str, object]:
    clauses = [version.clauses[key] for key in _family(version, citation)]
    found: dict[str, object] = {}
    for aspect, lang in zip(("english", "french"), LANGS, strict=True):
        words = [(each.heading.get(lang), lang in each.wording and each.wording[lang].blocks) for each in clauses]
        found[aspect] = meaning([words, [each.tables for each in clauses if each.tables]])
    logic = [part for each in clauses for part in (*each.rules, *each.gates, *each.notes)]
    return found | {"logic": meaning(logic, without=("clause",))}
