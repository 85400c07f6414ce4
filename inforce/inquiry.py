"""An event that someone is still filling in: what is wrong with it, what it still needs, and where it stands."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from inforce.base.diagnostics import InforceError
from inforce.engine.evaluation.decide import decide
from inforce.engine.evaluation.event import Event, Settings, read_event
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.model.program import EVENT_KEYS
from inforce.engine.model.version import Version
from inforce.engine.store.store import Rulebooks
from inforce.readers.events.headings import plain_event
from inforce.readers.events.tidying import Conventions


@dataclass(frozen=True, slots=True)
class Inquiry:
    version: Version | None
    unreadable: dict[str, InforceError]
    """By fact."""
    outcome: Verdict | InforceError
    """Of the facts that could be read. It is no answer while any could not."""

    @property
    def needed(self) -> set[str] | None:
        """The facts and choices not yet given that could change the result. None where that cannot be told."""
        if isinstance(self.outcome, InforceError):
            return None
        verdicts = filter(None, (self.outcome, self.outcome.general))
        names = (name for each in verdicts for name in (*each.missing, *(one.subject for one in each.referrals)))
        return {name.partition(".")[0] for name in names if name}

    @property
    def assumed(self) -> set[str]:
        """The facts whose defaults the result leans on."""
        remarks = self.outcome.remarks if isinstance(self.outcome, Verdict) else []
        return {remark.name for remark in remarks if remark.kind == "default"}


def inquire(raw: Mapping[str, object], store: Rulebooks) -> Inquiry:
    """Raises only where the rulebook, date, version or decision is at fault."""
    frame = {key: value for key, value in raw.items() if key in EVENT_KEYS}
    version = _read(frame, store).selection.version
    unreadable = {}
    for key in (key for key in raw if key not in frame):
        try:
            _read(frame | {key: raw[key]}, store)
        except InforceError as error:
            unreadable[key] = error
    readable = {key: value for key, value in raw.items() if key not in unreadable}
    return Inquiry(version, unreadable, _outcome(readable, store))


def under_each_version(raw: Mapping[str, object], store: Rulebooks) -> Iterator[tuple[Version, Verdict | InforceError]]:
    for version in store.rulebook(str(raw["rulebook"])).versions:
        yield version, _outcome(raw, store, version.name)


def _read(raw: Mapping[str, object], store: Rulebooks, version: str | None = None) -> Event:
    return read_event(plain_event(raw, store, Conventions()), store, Settings(version))


def _outcome(raw: Mapping[str, object], store: Rulebooks, version: str | None = None) -> Verdict | InforceError:
    try:
        return decide(_read(raw, store, version))
    except InforceError as error:
        return error
