"""An amount that a draft changes in one clause, and leaves as it was in another."""

from collections.abc import Iterator

from inforce.base.text import Lang, Text, listing
from inforce.engine.checking.acknowledgements import Fault

from .figures import Figure
from .messages import say
from .passages import Reader

_MOST_NAMED = 6


def partial_changes(citation: str, earlier: str, reader: Reader, base: Reader) -> Iterator[Fault]:
    """`earlier` is the clause's citation in the base."""
    version, old, new = reader.version, _amounts(base, earlier), _amounts(reader, citation)
    added = [each for each in new if not any(map(each.equals, old))]
    gone = {each.senses: each for each in old if not any(map(each.equals, new))} if added else {}
    for amount in gone.values():
        others = [
            other
            for other in version.clauses
            if other in base.version.clauses
            and all(any(map(amount.equals, _amounts(side, other))) for side in (reader, base))
        ]
        french = next(filter(amount.equals, _amounts(base, earlier, "fr")), amount)
        # The same amount in very many clauses is a round sum, rather than one rule stated twice.
        if 0 < len(others) <= _MOST_NAMED:
            problem = say.problem(
                "amount_remains",
                version.clauses[citation].citation.span,
                clause=version.cite(citation),
                amount=Text(amount.written, french.written),
                others=listing(map(version.cite, others)),
                word=amount.written,
            )
            subjects = amount.written, french.written
            yield Fault("amendment", citation, subjects, problem.as_warning() if version.status == "draft" else None)


def _amounts(reader: Reader, citation: str, lang: Lang = "en") -> list[Figure]:
    return [each for passage in reader.passages(citation) for each in passage[lang].figures if each.kind == "money"]
