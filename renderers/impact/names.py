"""The labels and citations of two versions, as a report writes them."""

from collections.abc import Sequence

from inforce.base.text import CountedText, Text, joined, listing
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.impact.findings import Answer, Clauses
from inforce.engine.model.program import Program, Variable

from .amounts import Amounts
from .messages import say

_MOST_CLAUSES = 6


class ReportNames:
    """Where both versions have a name, its label is the new one's."""

    def __init__(self, programs: tuple[Program, Program], versions: tuple[str, str]) -> None:
        """`versions` are their names, as the reader knows them."""
        self.programs, self.versions, self.amounts = programs, versions, Amounts(programs)

    def decision(self, name: str) -> Text:
        return next(each.questions[name].label for each in reversed(self.programs) if name in each.questions)

    def variable(self, name: str) -> Variable:
        return next(each.variables[name] for each in reversed(self.programs) if name in each.variables)

    def quoted(self, name: str) -> Text:
        return say("quoted", text=next(each.label(name) for each in reversed(self.programs) if name in each.variables))

    def listed(self, side: int, clauses: Sequence[str], most: int = _MOST_CLAUSES) -> Text:
        cited = [self.programs[side].version.cite(each) for each in clauses]
        more = [say("more", count=len(cited) - most)] if len(cited) > most + 1 else []
        text = listing([*cited[:most], *more] if more else cited)
        # A bare number reads as a count.
        named = say("numbered_clauses", clauses=text) if clauses and not clauses[0][0].isalpha() else text
        return CountedText(named.en, named.fr, len(cited))

    def cited(self, clauses: Clauses) -> Text:
        """With the version of each, unless they are the same in both."""
        if clauses[0] == clauses[1]:
            return self.listed(1, clauses[1])
        sides = [
            say("in_version", clauses=self.listed(s, clauses[s]), version=self.versions[s])
            for s in (0, 1)
            if clauses[s]
        ]
        both = joined(sides, "; ")
        return CountedText(both.en, both.fr, len({*clauses[0], *clauses[1]}))

    def amended(self, clauses: Clauses, most: int = _MOST_CLAUSES) -> Text:
        """The new version's, or where it has none, the old one's."""
        if clauses[1]:
            return self.listed(1, clauses[1], most)
        text, remain = self.listed(0, clauses[0], most), self.programs[1].version.clauses
        return text if any(each in remain for each in clauses[0]) else say("former_clauses", clauses=text)


def status_of(answer: Answer) -> str:
    return answer.status if isinstance(answer, Verdict) else "invalid"


def who_decides(answer: Answer) -> Text:
    """Empty unless the event is left to someone."""
    if not isinstance(answer, Verdict) or answer.status != "discretion" or answer.program is None:
        return Text.same("")
    return listing(dict.fromkeys(answer.program.authorities[each.authority] for each in answer.referrals))
