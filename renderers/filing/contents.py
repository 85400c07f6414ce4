"""The parts of a filing, what its notice may say of them, and what every reader must be told."""

from collections.abc import Iterator, Sequence
from datetime import date

from inforce.base.text import NBSP, Lang, Text
from inforce.comparison import Comparison
from inforce.engine.model.notation import date_in_words
from inforce.engine.model.version import Version

from .details import NAMES, Details, blank
from .manifest import Origin
from .messages import say

PARTS = ("notice", "instructions", "redline", "clean", "impact", "manifest")
FORMATS = ("docx", "pdf")
_MOST_LISTED = 40


def stem(part: str, lang: Lang) -> str:
    """Its path within the folder, without the extension."""
    return f"{lang}/{PARTS.index(part) + 1}-{say(f'file_{part}')[lang]}"


def is_restated(comparison: Comparison) -> bool:
    provisions = (*comparison.old.provisions, *comparison.new.provisions)
    return any((each.heading or each.blocks) and not each.official for each in provisions)


def cautions(comparisons: Sequence[Comparison], old: Version, new: Version, ended: date | None) -> Iterator[Text]:
    """`ended` is the old version's last day in force, if it has one."""
    restated = [each.new.lang for each in comparisons if is_restated(each)]
    if restated:
        yield say("restated" if len(restated) > 1 else f"restated_{restated[0]}")
    if old.status != "in_force":
        yield say("old_never_in_force", version=old.name)
    elif new.first_day and old.first_day and new.first_day < old.first_day:
        yield say("backwards", old=old.name, new=new.name)
    elif ended and new.status == "draft":
        yield say("old_ended", version=old.name, date=date_in_words(ended))


def variables(comparison: Comparison, old: Origin, new: Origin, details: Details, impact: str) -> dict[str, object]:
    """Plain data only, so that a template reaches nothing else."""
    lang = comparison.new.lang
    return {
        "lang": lang,
        "rulebook": new.version.rulebook,
        "title": comparison.new.title,
        **{name: details.get(name, lang) or blank(name)[lang] for name in NAMES},
        "old": _version(old, lang),
        "new": _version(new, lang),
        "changes": list(_changes(comparison)),
        "impact": impact,
        "restated": is_restated(comparison),
        "annexes": [{"title": say(f"part_{part}")[lang], "file": stem(part, lang)} for part in PARTS[1:]],
    }


def _version(origin: Origin, lang: Lang) -> dict[str, object]:
    version = origin.version
    return {
        "name": version.name,
        "status": version.describe_status()[lang],
        "in_force": version.status == "in_force",
        "digest": version.digest,
        "git": origin.statement[lang],
    }


def _changes(comparison: Comparison) -> Iterator[dict[str, object]]:
    lang = comparison.new.lang
    kept = [each for each in comparison.clauses if each.old and each.new]
    kinds = {
        "modified": [each for each in kept if each.reworded],
        "inserted": [each for each in comparison.clauses if each.old is None],
        "deleted": [each for each in comparison.clauses if each.new is None],
        "moved": [each for each in kept if each.moved],
        "renumbered": [each for each in kept if each.renumbered],
    }
    for kind, clauses in kinds.items():
        citations = [(each.old or each.provision).citation.replace(" ", NBSP) for each in clauses]
        listed = ", ".join(citations[:_MOST_LISTED])
        if len(citations) > _MOST_LISTED:
            listed = say("and_more", clauses=listed, count=len(citations) - _MOST_LISTED)[lang]
        if citations:
            yield {"kind": say(f"kind_{kind}")[lang], "clauses": listed, "citations": citations}
