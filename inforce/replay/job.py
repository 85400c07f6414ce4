"""Replay a file of events into a file of results."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from inforce.base.diagnostics import Problem, quoted
from inforce.base.text import LANGS, Lang, Text, joined
from inforce.base.writing import replacing
from inforce.engine.evaluation.event import Settings
from inforce.engine.model.program import CONTRACT, Variable
from inforce.engine.replay.comparisons import Comparisons
from inforce.engine.replay.plans import Decided, Plan
from inforce.engine.replay.replayer import Replayer
from inforce.engine.replay.rows import Batch, Record, Row, notes_of
from inforce.engine.replay.tally import ROWS_LISTED, Tally
from inforce.engine.store.store import Rulebooks
from inforce.messages import say
from inforce.readers.events.files import EventFile
from inforce.readers.events.headings import ReadOptions
from inforce.readers.events.series import data_paths, read_series
from inforce.readers.events.vocabulary import Subject
from inforce.renderers.decision.memo import differences
from inforce.renderers.results.sheet import Sheet
from inforce.renderers.results.writers import check_format, writer_for

from .workers import in_order

if TYPE_CHECKING:
    from inforce.engine.replay.chains import Chains
    from inforce.engine.replay.ledger_records import LedgerBatch
    from inforce.engine.replay.lists.deciding import ListedEvents

    from .ledger import LedgerRun
    from .ledger_entries import LedgerEntries
    from .lists import ListSources

MOST_JOBS = 64


@dataclass(frozen=True, slots=True)
class ReplayRequest:
    events: Path
    out: Path
    options: ReadOptions = field(default_factory=ReadOptions)
    settings: Settings = field(default_factory=Settings)
    data: Mapping[str, Sequence[Path]] = field(default_factory=dict)
    against: str | None = None
    ledger: Path | None = None
    lang: Lang = "en"
    trace: bool = False
    jobs: int = 1
    advise: Callable[[Problem], Problem] | None = None
    """Replaces the hint of a bad row's problem, for a caller that has no command-line options."""
    lists: Mapping[str, Sequence[Path]] = field(default_factory=dict)
    group_by: Sequence[str] = ()
    resume: bool = False


class ReplaySummary(dict[str, Any]):
    """As a dictionary, it is what `inforce replay --json` prints."""

    def __init__(self, tally: Tally, carried: list[str], against: str | None, lang: Lang) -> None:
        self.tally, self.against = tally, against
        self.carried = carried
        """The columns that are no facts."""
        counts = {name: getattr(tally, name) for name in ("events", "compared", "differing", "changed", "incomparable")}
        listed = {
            name: [{"line": line, "message": text[lang]} for line, text in getattr(tally, name)]
            for name in ("bad_rows", "differences")
        }
        super().__init__(counts, statuses=dict(tally.statuses), missing=dict(tally.missing), carried=carried, **listed)
        self.update(tally.account_as_dict(lang))

    @property
    def needs_attention(self) -> bool:
        """Whether a row is bad, unsettled or unlike what was expected. The command then exits with 1."""
        return self.tally.needs_attention


@dataclass(slots=True)
class _BatchResult:
    payload: Any
    tally: Tally
    entries: "LedgerBatch | None"
    subjects: set[Subject]


class _UnforeseenError(Exception):
    """A row names a rulebook or a decision that the file's first rows did not, so the columns are not yet right."""


def replay(store: Rulebooks, request: ReplayRequest, progress: Callable[[int], None] | None = None) -> ReplaySummary:
    if not (isinstance(request.jobs, int) and 1 <= request.jobs <= MOST_JOBS):
        raise say.error("bad_jobs", most=MOST_JOBS, value=quoted(request.jobs))
    if request.resume and not request.ledger:
        raise say.error("resume_needs_ledger")
    check_format(request.out)
    events, lists = _opened(store, request)
    if not (request.ledger or request.lists or request.group_by):
        try:
            return _Job(store, request, events, lists).run(progress)
        except _UnforeseenError:
            pass
    events.survey()
    return _Job(store, request, events, lists).run(progress)


def _opened(store: Rulebooks, request: ReplayRequest) -> tuple[EventFile, "ListSources | None"]:
    lists = _list_sources(request) if request.lists or request.group_by else None
    return EventFile(request.events, store, lists.options if lists else request.options), lists


def _list_sources(request: ReplayRequest) -> "ListSources":
    """Imported late, since most replays have no list."""
    from .lists import ListSources

    return ListSources(request.lists, request.group_by, request.options)


def _takes_lists(events: EventFile) -> bool:
    versions = (each.program(one) for each, _ in events.decisions() for one in filter(each.counts, each.versions))
    return any(fact.fields for program in versions for fact in program.variables.values())


class _Job:
    def __init__(
        self, store: Rulebooks, request: ReplayRequest, events: EventFile, lists: "ListSources | None"
    ) -> None:
        self._rebuild = partial(_Job._rebuilt, store, request, events.is_surveyed)
        self._request, self._events = request, events
        series = read_series(request.data, events.rulebooks, request.options.conventions)
        settings = replace(request.settings, series=series)
        for rulebook in events.rulebooks:
            for name in filter(None, (settings.version, request.against)):
                rulebook.version(name)
        self._replayers = [Replayer(store, settings, shortcuts=not request.trace)]
        if request.against:
            self._replayers.append(Replayer(store, replace(settings, version=request.against)))
        self._comparisons = Comparisons()
        self._chains: list[Chains] = []
        self._lists = lists = lists or (_list_sources(request) if _takes_lists(events) else None)
        self._listed: list[ListedEvents] = []
        if lists:
            self._listed = lists.events(events, self._replayers, trace=request.trace, with_records=bool(request.ledger))
        self._met: set[Plan] = set()
        self._entries: LedgerEntries | None = None
        if request.ledger:
            from . import ledger_entries

            self._entries = ledger_entries.LedgerEntries(events.rulebooks)
        columns = events.all_columns()
        self._is_chained = any(column.key == CONTRACT for column in columns) or CONTRACT in request.options.supplied
        self._sheet = Sheet(
            request.lang, columns, events.headings.variable, self._outputs(), request.against, request.advise, [*series]
        )
        self._writer = writer_for(request.out, self._sheet, request.events.name, trace=request.trace)

    @staticmethod
    def _rebuilt(store: Rulebooks, request: ReplayRequest, is_surveyed: bool) -> tuple[Any, Any]:
        """The same batches and the same work, in a worker that has inherited nothing."""
        events, lists = _opened(store, request)
        if is_surveyed:
            events.survey()
        return events.batches, _Job(store, request, events, lists)._batch_result

    def _outputs(self) -> dict[str, Variable]:
        found: dict[str, Variable] = {}
        for rulebook, decision in self._events.decisions():
            for question in rulebook.questions(decision):
                for name, term in question.outputs.items():
                    if name not in found or term.type.has_several_currencies:
                        found[name] = term
        return found

    def run(self, progress: Callable[[int], None] | None) -> ReplaySummary:
        request = self._request
        tally = Tally(reading_notes=[note.advised(request.advise) for note in self._events.notes])
        if self._lists:
            from .lists import ungrouped_rows

            alone = ungrouped_rows(self._events, self._replayers[0], self._listed)
            tally.note(each.advised(request.advise) for each in alone)
        files = (*data_paths(request.data).values(), self._lists.paths if self._lists else [])
        inputs = [request.events, *(path for paths in files for path in paths)]
        with ExitStack() as stack:
            ledger = stack.enter_context(closing(self._ledger_run(request.ledger))) if request.ledger else None
            file = stack.enter_context(replacing(request.out, [*inputs, *filter(None, [request.ledger])]))
            if self._is_chained and not self._listed:
                from inforce.engine.replay.chains import Chains

                for each in self._replayers:
                    is_first = not self._chains
                    left_out = self._events.unselected() if is_first else None
                    chains = Chains(
                        each, self._events.rows(), left_out=left_out, with_records=bool(ledger) and is_first
                    )
                    self._chains.append(stack.enter_context(closing(chains)))
            jobs = 1 if self._is_chained or self._listed else request.jobs
            batches = in_order(self._events.batches, self._batch_result, jobs, self._rebuild)
            stack.enter_context(closing(batches))

            def payloads() -> Iterator[Any]:
                for batch in batches:
                    if not self._events.foresaw(batch.subjects):
                        raise _UnforeseenError
                    if ledger and batch.entries:
                        ledger.append(batch.entries)
                    tally.add(batch.tally)
                    if progress:
                        progress(tally.events)
                    yield batch.payload
                tally.note(note for each in self._listed[:1] for note in each.notes())
                tally.note(note for each in self._chains[:1] for note in each.notes())

            self._writer.write(file, payloads(), tally)
        carried = [column.heading for column in self._sheet.inputs if column.is_only_carried]
        grouped = self._listed[0].columns if self._listed else ()
        summary = ReplaySummary(tally, [each for each in carried if each not in grouped], request.against, request.lang)
        summary.update(self._listed[0].summary() if self._listed else {})
        if ledger and request.resume:
            summary["resumed"] = {"held": ledger.held, "added": ledger.added}
        return summary

    def _ledger_run(self, path: Path) -> "LedgerRun":
        from .ledger import LedgerRun, named_options

        request, rulebooks = self._request, self._events.rulebooks
        options = named_options(request.options, request.lists) | {
            "group_by": request.group_by,
            "against": request.against,
        }
        return LedgerRun(path, request.events, rulebooks, self._replayers[0].settings, options, resume=request.resume)

    def _batch_result(self, batch: Batch) -> _BatchResult:
        rows = batch()
        decided, records = self._decided(rows)
        plans = Counter(map(itemgetter(0), decided))
        tally, subjects = _counted(rows, decided, plans), set[Subject]()
        if not self._met.issuperset(plans):
            # Rows of a plan already met name what its first row named.
            subjects = self._events.subjects_of(rows)
            self._met.update(plan for plan in plans if plan.slots)
        if not self._events.foresaw(subjects):
            return _BatchResult(None, tally, None, subjects)
        entries = self._entries.of_rows(rows, decided, records) if self._entries else None
        return _BatchResult(self._writer.encode(rows, decided), tally, entries, subjects)

    def _decided(self, rows: list[Row]) -> tuple[list[Decided], list[Record | None]]:
        """With the events that a chain or their lists have completed, if a ledger needs them."""
        sides = [each.decide(rows) for each in self._listed or self._chains]
        sides = sides or [(each.of_rows(rows), []) for each in self._replayers]
        decided, records = sides[0]
        return self._comparisons.of_rows(decided, sides[1][0]) if self._request.against else decided, records


def _counted(rows: list[Row], decided: list[Decided], plans: Counter[Plan]) -> Tally:
    tally = Tally(reading_notes=list(notes_of(rows)))
    for plan, rows_of_plan in plans.items():
        tally.statuses[plan.status] += rows_of_plan
        if verdict := plan.verdict:
            tally.missing.update(dict.fromkeys(verdict.missing, rows_of_plan))
            tally.compared += rows_of_plan * bool(verdict.event.expected)
            tally.differing += rows_of_plan * bool(verdict.differences)
            tally.changed += rows_of_plan * (plan.changed is True)
            tally.incomparable += rows_of_plan * bool(plan.against and plan.changed is None)
    if tally.statuses["invalid"] or tally.differing:
        for (line, layout, _), (plan, figures) in zip(rows, decided, strict=True):
            if plan.error and len(tally.bad_rows) < ROWS_LISTED:
                tally.bad_rows.append((line, Text(*(layout.by_heading(plan.error).summary(lang) for lang in LANGS))))
            elif plan.verdict and plan.verdict.differences and len(tally.differences) < ROWS_LISTED:
                tally.differences.append((line, joined(differences(plan.filled(figures) or plan.verdict), " ")))
    return tally
