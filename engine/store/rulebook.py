"""A rulebook: its versions in time, and which one governs a day."""

import contextlib
import copy
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from inforce.base.diagnostics import InforceError, Problem, Source, quoted
from inforce.base.text import Text, listing
from inforce.engine.interpreter.interpreter import Interpreter
from inforce.engine.messages import say
from inforce.engine.model.calendars import HolidaySource, installed_holidays
from inforce.engine.model.event_values import read_date
from inforce.engine.model.notation import date_in_words
from inforce.engine.model.program import EXPECTED, Program, Question, Variable
from inforce.engine.model.version import Version
from inforce.grammar import syntax

from .assembly import assembled


@dataclass(frozen=True, slots=True)
class Selection:
    """The version for an event, if any, with the reason and what a reader should know of the choice."""

    version: Version | None
    reason: Text
    caveats: tuple[tuple[str, Text], ...] = ()


class Rulebook:
    def __init__(
        self, name: str, files: Iterable[Sequence[Source]], holidays: HolidaySource = installed_holidays
    ) -> None:
        """`files` holds the sources of each version."""
        self.name, self._holidays = name, holidays
        read, self._unread = assembled(name, files)
        self.versions = sorted([*read, *self._unread], key=_chronologically)
        """A draft that does not read is here too, empty. Asking for it, or for its program, raises its errors."""
        self.in_force = [version for version in self.versions if version.status == "in_force"]
        self._programs: dict[Version, Program | InforceError] = dict(self._unread)
        self._guests: dict[str, Version] = {}
        self._interpreters: dict[Version, Interpreter] = {}
        self._selections: dict[tuple[object, ...], Selection] = {}
        self._periods: dict[tuple[object, ...], Selection] = {}
        self._first_days = sorted(map(_start, self.versions))
        self._last_days = sorted(filter(None, (version.module.until for version in self.versions)))
        self._check_timeline()

    def __getstate__(self) -> dict[str, object]:
        """Compiled rules cannot be sent to another process, which compiles its own."""
        return self.__dict__ | {"_interpreters": {}}

    @property
    def sources(self) -> list[Sequence[Source]]:
        return [version.sources for version in self.versions]

    @property
    def latest(self) -> Version:
        """The last version to come into force, or else the last of any kind."""
        return (self.in_force or self.versions)[-1]

    def program(self, version: Version) -> Program:
        """Checked on first use, and once only."""
        if version not in self._programs:
            from inforce.engine.checking.checker import check

            try:
                self._programs[version] = program = check(version)
                program.holidays = self._holidays
            except InforceError as error:
                self._programs[version] = error
        found = self._programs[version]
        if isinstance(found, InforceError):
            raise InforceError(*found.problems)
        return found

    def interpreter(self, version: Version) -> Interpreter:
        """Compiled on first use, and once only."""
        if version not in self._interpreters:
            self._interpreters[version] = Interpreter(self.program(version))
        return self._interpreters[version]

    def questions(self, decision: str) -> Iterator[Question]:
        """A decision in each version that has it; with no name, each version's default one."""
        for version in self.versions:
            name = decision or version.default_decision
            if name in version.declared(syntax.Decision) and self.counts(version):
                yield self.program(version).questions[name]

    def counts(self, version: Version) -> bool:
        """A draft with errors is passed over, so that it stops nothing else. Any other version must answer for them."""
        if version.status != "draft" or version is self.latest:
            return True
        with contextlib.suppress(InforceError):
            return bool(self.program(version))
        return False

    def declared(self, key: str) -> Variable | None:
        """A fact, or the output that an `expected_` key names, in the latest version to have it."""
        for version in dict.fromkeys([self.latest, *reversed(self.versions)]):
            if not self.counts(version):
                continue
            written = version.declarations.get(("fact", key))
            if isinstance(written, syntax.Variable) and written.role != "term":
                return self.program(version).variables[key]
            for decision in version.declared(syntax.Decision).values() if key.startswith(EXPECTED) else ():
                if any(EXPECTED + output.name == key for output in decision.outputs):
                    return self.program(version).questions[decision.name.text].outputs[key.removeprefix(EXPECTED)]
        return None

    def version(self, wanted: str | date) -> Version:
        """By its name, or by a date on which it was in force."""
        wanted = str(wanted)
        if wanted in self._guests:
            return self._guests[wanted]
        for version in self.versions:
            if version.name == wanted:
                if version in self._unread:
                    raise InforceError(*self._unread[version].problems)
                return version
        if wanted.count("-") == 2 and wanted[:4].isdigit():
            day = read_date(wanted)
            if found := self.in_force_on(day):
                return found
            raise InforceError(Problem("none_in_force", self._why_none(day)))
        names = listing((version.name for version in self.versions), "or")
        raise say.error("unknown_version", rulebook=self.name, name=quoted(wanted), versions=names)

    def hosting(self, alias: str, guest: Version) -> "Rulebook":
        """The same rulebook, in which `alias` pins a version from another revision."""
        host = copy.copy(self)
        host._guests = {alias: guest}
        return host

    def last_day(self, version: Version) -> date | None:
        if version.module.until or version not in self.in_force[:-1]:
            return version.module.until
        return _start(self.in_force[self.in_force.index(version) + 1]) - timedelta(days=1)

    def in_force_on(self, day: date) -> Version | None:
        begun = [version for version in self.in_force if _start(version) <= day]
        return begun[-1] if begun and day <= (begun[-1].module.until or day) else None

    def pending_on(self, day: date) -> list[Version]:
        """The proposals published by that day and not overtaken by a later version."""
        since = max((_start(version) for version in self.in_force if _start(version) <= day), default=date.min)
        return [
            version
            for version in self.versions
            if version.status == "proposed"
            and version.first_day
            and since <= version.first_day <= day <= (version.module.until or day)
        ]

    def select(self, day: date, pinned: str | None = None, *, include_proposed: bool = False) -> Selection:
        asked = self.version(pinned) if pinned else None
        # Days that the same versions have begun by, and have ended before, are governed alike.
        period = (bisect_right(self._first_days, day), bisect_left(self._last_days, day), asked, include_proposed)
        if period not in self._periods:
            governing, pending = self.in_force_on(day), self.pending_on(day)
            chosen = asked or (pending[-1] if include_proposed and pending else governing)
            if chosen is None:
                return Selection(None, self._why_none(day))
            key = (chosen, governing, bool(pinned), *pending)
            if key not in self._selections:
                self._selections[key] = self._selection(chosen, governing, pending, pinned=bool(pinned))
            self._periods[period] = self._selections[key]
        return self._periods[period]

    def _selection(self, chosen: Version, governing: Version | None, pending: list[Version], pinned: bool) -> Selection:
        described = {"version": chosen.name, "status": chosen.describe_status()}
        caveats = []
        if chosen is governing:
            last = self.last_day(chosen)
            reason = say("applies_in_force", **described)
            if last and not chosen.module.until:
                reason = say("applies_until", **described, date=date_in_words(last))
            for proposal in pending:
                text = say("proposal_pending", version=proposal.name, status=proposal.describe_status())
                caveats.append(("proposal_pending", text))
        else:
            reason = say("applies_pinned" if pinned else "applies_proposed", **described)
            instead = say("governing_version", version=governing.name) if governing else say("no_governing_version")
            caveats.append(("not_in_force", say("not_in_force", **described, instead=instead)))
        if self.in_force and chosen is self.in_force[-1] and not chosen.module.until:
            caveats.append(("last_version", say("last_version", version=chosen.name)))
        return Selection(chosen, reason, tuple(caveats))

    def _why_none(self, day: date) -> Text:
        arguments = {"rulebook": self.name, "date": date_in_words(day)}
        if self.in_force and day < _start(self.in_force[0]):
            first = self.in_force[0]
            return say("before_first_version", **arguments, version=first.name, status=first.describe_status())
        return say("none_in_force", **arguments)

    def _check_timeline(self) -> None:
        for version in self.in_force:
            if version.module.until and version.module.until < _start(version):
                raise say.error("ends_before_start", version.standing.span, version=version.name)
        for earlier, later in pairwise(self.in_force):
            if (earlier.module.until or _start(earlier)) >= _start(later):
                raise say.error(
                    "two_in_force",
                    later.standing.span,
                    earlier=earlier.name,
                    later=later.name,
                    place=earlier.standing.span.place,
                    date=date_in_words(_start(later)),
                )


def _start(version: Version) -> date:
    return version.first_day or date.max


def _chronologically(version: Version) -> tuple[date, bool, bool, str]:
    return _start(version), version.status == "draft", version.status != "in_force", version.name
