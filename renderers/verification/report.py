"""The findings of a verification, the gravest first, as text or as JSON."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from inforce.base.diagnostics import language, printable
from inforce.base.text import Lang, Text, listing
from inforce.comparison.verification.differences import UnmarkedChange
from inforce.comparison.verification.kinds import RANKS
from inforce.renderers.formats.plain import WIDTH, wrapped

from .messages import say

_LONGEST_SHOWN = 400
_SHORT = 30


def on_marks(deletions: bool, insertions: bool, *, underlining_matters: bool) -> list[Text]:
    """What to say of a redline whose marks may have been lost."""
    if not (deletions or insertions):
        return [say("no_marks")]
    return [say("no_insertions")] if underlining_matters and not insertions else []


class Verification:
    """`names` gives the file of each role: `redline`, `clean` and perhaps `base`. A note comes with its file."""

    def __init__(
        self, findings: Iterable[UnmarkedChange], names: Mapping[str, Text], notes: Sequence[tuple[Text, Text]]
    ) -> None:
        self.findings = sorted(findings, key=_gravity)
        self.names = names
        self.notes = [say("about", name=name, note=note) for name, note in dict.fromkeys(notes)]

    @property
    def passed(self) -> bool:
        return not self.findings

    @staticmethod
    def label(key: str, **arguments: object) -> Text:
        """The report's own words, such as the name of a finding's `kind`."""
        return say(key, **arguments)

    def to_dict(self, lang: str = "en") -> dict[str, Any]:
        return {
            "findings": [asdict(finding) for finding in self.findings],
            "checked": [role for role in self.names if role != "redline"],
            "notes": [note[language(lang)] for note in self.notes],
        }

    def to_text(self, lang: str = "en", width: int = WIDTH) -> str:
        return printable("\n\n".join(self._parts(language(lang), width))) + "\n"

    def _parts(self, lang: Lang, width: int) -> Iterator[str]:
        yield "\n".join(wrapped(line[lang], width=width) for line in self.verdicts())
        if self.notes:
            yield "\n".join(wrapped(note[lang], "- ", width=width) for note in self.notes)
        bilingual = len({finding.lang for finding in self.findings}) > 1
        for number, finding in enumerate(self.findings, 1):
            clause = finding.clause or say("unnumbered")[lang]
            head = f"{number}. {clause}{f' [{finding.lang}]' * bilingual} — {say(finding.kind)[lang]}"
            sides = (
                (_place(say(f"redline_against_{finding.against}"), finding.redline_line)[lang], finding.redline),
                (_place(say(finding.against), finding.other_line)[lang], finding.other),
            )
            room = max(len(name) for name, _ in sides)
            lines = [wrapped(_shown(words, lang), f"   {name:<{room}}  ", width=width) for name, words in sides]
            context = f"{finding.before}{' ' * (not finding.redline)}[{_cut(finding.redline, _SHORT)}]{finding.after}"
            yield "\n".join((head, *lines, wrapped(context, f"   {say('context')[lang]:<{room}}  ", width=width)))

    def verdicts(self) -> Iterator[Text]:
        yield say("subject", name=self.names["redline"])
        for role in ("clean", "base"):
            kinds = Counter(finding.kind for finding in self.findings if finding.against == role)
            if role not in self.names:
                yield say("no_base")
            elif kinds:
                tally = listing(say("tally", kind=say(kind), count=kinds[kind]) for kind in RANKS if kinds[kind])
                yield say(f"differs_from_{role}", name=self.names[role], tally=tally)
            else:
                yield say(f"same_as_{role}", name=self.names[role])


def _gravity(finding: UnmarkedChange) -> tuple[int, bool]:
    """One figure put for another comes before a long passage that happens to hold one."""
    return RANKS[finding.kind], max(len(finding.redline), len(finding.other)) > _SHORT


def _place(name: Text, line: int | None) -> Text:
    return say("at_line", name=name, line=line) if line else name


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most // 2].rstrip()} … {text[-most // 2 :].lstrip()}"


def _shown(words: str, lang: Lang) -> str:
    return (say("quoted", text=_cut(words, _LONGEST_SHOWN)) if words else say("nothing"))[lang]
