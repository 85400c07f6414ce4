"""Work out an enactment in full, and find every reason to refuse it, before anything is written."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from inforce.base.diagnostics import InforceError, Problem, Source, quoted
from inforce.base.text import LANGS
from inforce.engine.git.repository import Repository
from inforce.engine.model.notation import date_in_words
from inforce.engine.model.version import Version, assemble
from inforce.engine.review import review
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.store import Store
from inforce.grammar import limits
from inforce.grammar.editing.passages import with_passages
from inforce.grammar.meaning import meaning
from inforce.grammar.parsing.parser import parse
from inforce.grammar.syntax import SUFFIX

from .drafting import Clauses, guidance, laid_over, new_draft
from .messages import say


@dataclass(frozen=True, slots=True)
class EnactmentPlan:
    files: dict[Path, Source]
    """Each new path, with the source that moves there: its old path and its new text."""
    dropped: list[str]
    warnings: list[Problem]


def plan_enactment(store: Store, book: Rulebook, draft: Version, day: date, *, supersede: bool) -> EnactmentPlan:
    if draft.status == "in_force":
        raise say.error("already_in_force", version=draft.name, status=draft.describe_status())
    _check_date(book, draft, day, supersede=supersede)
    copies = _untouched_copies(draft)
    overtaken = list(_overtaken(store, draft))
    if not supersede and (stale := [each for each in overtaken if each.severity == "error"]):
        raise InforceError(*stale[: limits.PROBLEMS_SHOWN])
    paths = _dated_paths(store.folder_of(book.name), draft, day)
    # The check reads the draft's own lines, so that each finding points into the file as the user has it.
    dated = store.edited(book.name, {source.path: source.text for source in _dated(draft, day)})
    version = dated.rulebook(book.name).version(draft.name)
    warnings = [*(each.as_warning() for each in overtaken), *_checked(dated, version), *_retroactive(book, day)]
    sources = [_without_guidance(each) for each in with_passages(version.sources, dict.fromkeys(copies))]
    if _substance(laid_over(version.base, sources)) != _substance(version):
        sources, copies = list(version.sources), []
    return EnactmentPlan(dict(zip(paths, sources, strict=True)), copies, warnings)


def _check_date(book: Rulebook, draft: Version, day: date, *, supersede: bool) -> None:
    when = date_in_words(day)
    lineage = list(draft.lineage())[1:]
    for base in lineage:
        if base.status == "draft":
            raise say.error("base_is_draft", version=draft.name, base=base.name)
    earlier = [each for each in book.in_force if each.first_day and each.first_day < day]
    for other in book.in_force[len(earlier) :]:
        status = other.describe_status()
        if other.first_day == day or other in lineage:
            raise say.error("date_taken", date=when, other=other.name, status=status)
        if not supersede:
            raise say.error("later_version", date=when, other=other.name, status=status)
    if draft.base and earlier and earlier[-1] not in lineage and not supersede:
        raise say.error("stale_base", version=draft.name, base=draft.base.name, other=earlier[-1].name)


def _retroactive(book: Rulebook, day: date) -> Iterator[Problem]:
    if day < date.today() and (governing := book.in_force_on(day)):
        yield say.problem("date_in_past", date=date_in_words(day), other=governing.name).as_warning()


def _untouched_copies(draft: Version) -> list[str]:
    """The clauses that stand in the draft just as `amend` copied them, comments included."""
    if draft.base is None:
        return []
    inherited, own = _as_copied(draft.base, draft), Clauses(draft).own
    copies = [key for key in own if key in draft.base.clauses and own[key].reads_as(inherited.passage(key))]
    removed = {each.name.text for each in draft.module.repeals if each.kind == "clause"}
    removed |= {each.formerly.text for each in draft.module.clauses if each.formerly}
    for key in copies:
        if removed.intersection(draft.base.ancestry(key)):
            raise say.error("copy_of_repealed", draft.clauses[key].citation.span, citation=quoted(key))
    return copies


def _as_copied(base: Version, draft: Version) -> Clauses:
    """A version's clauses as they would be written in the draft."""
    blank = [Source("", new_draft(base, draft.name, "en"))]
    module = parse(blank)
    module.official = draft.module.official
    return Clauses(assemble(module, blank, base))


def _overtaken(store: Store, draft: Version) -> Iterator[Problem]:
    """The draft's clauses that its base has changed since the draft was started. An untouched copy is an error."""
    start = Repository(store.folder).added_in(Path(draft.sources[0].path))
    try:
        former = store.version(draft.rulebook, f"{draft.name}@{start}")[1].base if start else None
    except InforceError:
        return
    if not (former and draft.base) or former.digest == draft.base.digest:
        return
    then, now = _as_copied(former, draft), _as_copied(draft.base, draft)
    for key, own in Clauses(draft).own.items():
        if key in former.clauses and key in draft.clauses:
            old, new = then.passage(key), now.passage(key) if key in draft.base.clauses else None
            if not (new and (new.reads_as(old) or new.reads_as(own))):
                kind = "stale_copy" if own.reads_as(old) else "base_moved"
                span = next(each.citation.span for each in draft.module.clauses if each.citation.text == key)
                problem = say.problem(kind, span, citation=quoted(key), base=draft.base.name)
                yield problem if kind == "stale_copy" else problem.as_warning()


def _dated(draft: Version, day: date) -> list[Source]:
    span = draft.standing.span
    text = f"{span.source.text[: span.start]}in force from {day.isoformat()}{span.source.text[span.end :]}"
    return [Source(each.path, text) if each is span.source else each for each in draft.sources]


def _dated_paths(folder: Path, draft: Version, day: date) -> list[Path]:
    old = [Path(source.path) for source in draft.sources]
    is_file = old[0].parent == folder
    target = folder / f"{day.isoformat()}{SUFFIX if is_file else ''}"
    if target.exists() and target not in (old[0], old[0].parent):
        raise say.error("path_taken", path=target)
    return [target] if is_file else [target / path.name for path in old]


def _checked(store: Store, version: Version) -> list[Problem]:
    """Its warnings. Other versions' errors are ignored, since this one may be meant to correct them."""
    try:
        store.rulebook(version.rulebook).program(version)
        findings = review(store, [version.rulebook]).findings
        problems: Sequence[Problem] = [each.problem for each in findings if each.version == version.name]
    except InforceError as error:
        problems = error.problems
    if errors := [each for each in problems if each.severity == "error"]:
        raise InforceError(*errors, say.problem("draft_has_errors", version=version.name))
    return [each for each in problems if each.severity == "warning"]


def _without_guidance(source: Source) -> Source:
    text = source.text
    for lang in LANGS:
        text = text.replace(f"\n{guidance(lang)}", "")
    return Source(source.path, text)


def _substance(version: Version) -> object:
    clauses = [(key, each.heading, each.wording, each.rules, each.gates) for key, each in version.clauses.items()]
    return meaning([clauses, version.parents, version.declarations, version.gates])
