"""Word the changes of wording that the logic does not follow, for `check` and for the impact report."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from inforce.base.diagnostics import Problem, Span, quoted
from inforce.base.text import Text, listing
from inforce.engine.model.version import Version

from .amendments import Amendment
from .messages import say
from .passages import span_within

_MOST_NAMED = 6


def by_clause(amendments: Iterable[Amendment]) -> list[list[Amendment]]:
    found = defaultdict(list)
    for each in amendments:
        found[each.citations].append(each)
    return list(found.values())


def cited(amendment: Amendment, versions: tuple[Version, Version]) -> Text:
    return versions[amendment.citations[1] is not None].cite(amendment.citation)


def described(amendments: list[Amendment]) -> Text:
    """One clause's changes, figures first, as a phrase: “$25” becomes “$30” and “not” is added."""
    ordered = sorted(amendments, key=lambda each: (not each.is_whole, each.kind != "figure"))
    phrases = list(dict.fromkeys(map(_phrase, ordered[:1] if ordered[0].is_whole else ordered)))
    if len(phrases) > _MOST_NAMED:
        phrases[_MOST_NAMED:] = [say("shifts_more", count=len(phrases) - _MOST_NAMED)]
    return listing(phrases)


def _phrase(amendment: Amendment) -> Text:
    if amendment.is_whole:
        return say(f"shift_{amendment.kind}")
    old, new = (Text(quoted(each.en).en, quoted(each.fr).fr) for each in (amendment.old, amendment.new))
    key = "shift_replaced" if amendment.old.en and amendment.new.en else "shift_in" if amendment.new.en else "shift_out"
    phrase = say(key, old=old, new=new)
    return say(f"shift_only_{amendment.only_in}", shift=phrase) if amendment.only_in else phrase


def problems(amendments: Iterable[Amendment], versions: tuple[Version, Version]) -> Iterator[Problem]:
    """One for each clause at fault."""
    for own in by_clause(each for each in amendments if each.is_fault):
        first = next((each for each in own if each.is_error), own[0])
        subject = first.words[0].replace('"', "") if len(own) == 1 else first.citation
        problem = say.problem(
            "logic_not_amended",
            _place(first, versions[1]),
            clause=cited(first, versions),
            base=quoted(versions[0].name),
            changes=described(own),
            subject=subject,
        )
        if first.citations[1] is None:
            problem = replace(problem, hint=say("acknowledge_at_margin", subject=first.citation))
        yield problem if first.is_error else problem.as_warning()


def _place(amendment: Amendment, version: Version) -> Span:
    """The new words, or else the wording that lost them, or the line that repeals the clause."""
    citation, lang = amendment.citations[1], amendment.only_in or "en"
    if citation is None:
        repeals = (each.name for each in version.module.repeals if amendment.citation.startswith(each.name.text))
        return next((each.span for each in repeals), version.standing.span)
    clause = version.clauses[citation]
    own = next((each for each in version.module.clauses if each.citation.text == citation), clause)
    wording = [own.wording[lang].span] if lang in own.wording else []
    for within in (*wording, own.extent):
        if found := span_within(amendment.new[lang], within):
            return found
    return own.citation.span
