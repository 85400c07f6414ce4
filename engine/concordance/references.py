"""Find the citations in wording, and the clauses that they mean."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from inforce.base.patterns import ITEM, RULE
from inforce.base.text import LANGS
from inforce.base.typography import plain_typography
from inforce.engine.model.version import Version

from .figures import Figure, Sense
from .numerals import IN_WORDS, from_digits

Path = tuple[str, ...]
"""A citation's parts, the same in both languages: `("A-1", "5", "ii")`."""

_KEYWORD = r"\b(?i:(?:sub-?|sous-)?(?:section|paragraphe?|article|alinéa|clause|item)s?|rules?|règles?)[ ]"
# In "publish the rules 30 days before", the number counts days.
_COUNTED = r"(?:(?:business|trading|calendar)[ ])?(?:minute|hour|day|week|month|year|heure|jour|semaine|mois|an)s?\b"
_HEAD = rf"(?:{RULE}|(?>\d+(?:\.\d+)*)[A-Z]?(?!\w|,\d|[ ]?[%$]|[ ]{_COUNTED}(?<![ ]an)))"
_PART = rf"(?:\({ITEM}\)|{ITEM}\))"
_PARTS = rf"(?:\({ITEM}\)|[ ]?{ITEM}\))"
_CITED = rf"(?:{_PART}{_PARTS}*|\d+[a-z]\){_PARTS}*|{_HEAD}(?:[ ][A-Z]{{2,3}}(?={_PARTS}))?{_PARTS}*)"
_JOIN = r"(?:,?[ ](?:and|or|to|through|et|ou|à)[ ]|,[ ])"
_OF = r",?[ ](?i:of|under|de|du|des)[ ](?i:this[ ]|the[ ]|l'|la[ ])?(?i:présente?[ ])?"
REFERENCE = re.compile(
    rf"""
      (?P<keyword>{_KEYWORD})(?P<list>{_CITED}(?:{_JOIN}{_CITED})*)
    | (?<![\w.,$])
      (?P<bare>{RULE}{_PARTS}* | \d+(?:\.\d+)*(?:\({ITEM}\))+ | \d(?:\.\d){{2,}}\b(?!\.\d) | \d{{4,}}(?:[ ]{ITEM}\))+
        | {_PART}{_PARTS}*)
    """,
    re.VERBOSE,
)
_HOLDER = re.compile(rf"{_OF}{_KEYWORD}(?P<holder>{_CITED})")
_ELSEWHERE = re.compile(
    r"[ ](?:of|de|du|des)[ ](?!this\b|these\b|ces?t?t?e?\b|(?:la[ ])?présent)(?:the[ ]|l'|la[ ])?(?:[A-ZÉ]|loi\b)"
)
_PIECE = re.compile(rf"{RULE}|\d+(?:\.\d+)*[A-Z]?|[^\W\d_]+(?:\.\d+)?")
_UNNUMBERED = re.compile(r"¶ ?\d+")
_NUMERAL = re.compile(f"(?:{'|'.join(IN_WORDS.values())}) $", re.IGNORECASE)
_LABEL = re.compile(rf"(?<![\w)]){_PART}")


@dataclass(frozen=True, slots=True)
class Reference:
    figure: Figure
    dangling: bool
    """It points into this rulebook, at a clause that is not there."""
    inward: bool
    """It names the clause that it stands in, or one that holds it, which the other language may call "this Section"."""


def path_of(citation: str) -> Path:
    return tuple(_PIECE.findall(_UNNUMBERED.sub("", citation)))


class Index:
    """The clauses of a version, as wording may cite them."""

    def __init__(self, version: Version) -> None:
        self._paths = {path[:end] for path in map(path_of, version.clauses) for end in range(1, len(path) + 1)}
        self._once = {path_of(citation) for each in version.lineage() for citation in each.clauses}
        self._run_in: dict[Path, set[str]] = {}
        for citation, clause in version.clauses.items():
            blocks = [block for lang in LANGS if lang in clause.wording for block in clause.wording[lang].blocks]
            text = plain_typography(" ".join(block for block in blocks if isinstance(block, str)))
            labels = _LABEL.findall(REFERENCE.sub(lambda found: "" if _is_citation(found) else found[0], text))
            self._run_in.setdefault(path_of(citation), set()).update(label.strip("()") for label in labels)

    def read(self, text: str, citation: str, *, marked: bool = False) -> tuple[list[Reference], str]:
        """The references in a clause's wording (in plain typography), and the wording without them.

        If `marked`, a section sign stands for each list of them, followed by the "and" or the "or" that joins it.
        """
        here, references, rest, at = path_of(citation), list[Reference](), "", 0
        while found := REFERENCE.search(text, at):
            rest += text[at : found.start()]
            at = found.end()
            if not _is_citation(found):
                label = found[0].strip("()")
                # A number in words may be repeated in digits, as in "six (6) months".
                rest += found[0] if label.isdigit() and _NUMERAL.search(rest[-20:]) else ";"
                references.append(Reference(Figure("citation", found[0], _senses((label,)), faint=True), False, False))
                continue
            joins = re.findall(r" (?:and|or|et|ou) ", found[0])
            rest += "§".join(["", *joins[-1:], ""]) if marked else ";"
            holder: Path = ()
            while further := _HOLDER.match(text, at):
                if further["holder"][0].isdigit() or not re.search("(?i:rule|règle)", further[0]):
                    holder = path_of(further["holder"]) + holder
                at = further.end()
            elsewhere = bool(_ELSEWHERE.match(text, at))
            for written, parts in _listed(found):
                references.append(self._reference(written, holder + parts, here, elsewhere, bool(holder)))
        return references, rest + text[at:]

    def _reference(self, written: str, path: Path, here: Path, elsewhere: bool, held: bool) -> Reference:
        # "Section 3 of the Act" is not ours, even if we have a section 3. "Article 6801 of the Rules" is.
        foreign = elsewhere and len(path[0]) < 4 and path[0].isalnum()
        candidates = [] if foreign else [here[:depth] + path for depth in range(len(here), -1, -1)]
        if not held and re.match(_PART, written) and len(here) > 1:
            candidates = candidates[:-1]
        target = next(filter(self._exists, candidates), None)
        relative = not held and bool(re.match(_PART, written)) and not foreign
        dangling = target is None and (relative or any(self._is_ours(each, len(path)) for each in candidates))
        senses = (*(_senses(target)[:1] if target else ()), *_senses(path))
        inward = target is not None and here[: len(target)] == target
        return Reference(Figure("citation", written, senses), dangling, inward)

    def _exists(self, path: Path) -> bool:
        """An item run into a clause's sentence can be cited too."""
        return path in self._paths or any(
            set(path[end:]) <= self._run_in.get(path[:end], set()) for end in range(1, len(path))
        )

    def _is_ours(self, path: Path, cited: int) -> bool:
        """Whether a clause so numbered would be in this rulebook, rather than in a part that is not reproduced."""
        holder, head = path[: len(path) - cited], path[len(path) - cited]
        if (*holder, head) in self._paths or (*holder, head) in self._once:
            return True
        if "." in head:
            return (*holder, head.partition(".")[0]) in self._paths
        # Among sections 1, 2 and 3, a section 7 is one of ours. Among articles 6380 and 6801, a 6815 need not be.
        return head.isdigit() and len(head) <= 2 and (*holder, "1") in self._paths


def _is_citation(found: re.Match[str]) -> bool:
    """A lone label with no "paragraph" before it opens an item of a list."""
    return bool(found["keyword"]) or not re.fullmatch(_PART, found[0])


def _listed(found: re.Match[str]) -> Iterator[tuple[str, Path]]:
    group = "list" if found["keyword"] else "bare"
    previous: Path = ()
    for cited in re.compile(_CITED).finditer(found.string, found.start(group), found.end(group)):
        parts = path_of(cited[0])
        if previous and parts[0].isalpha() and parts[0].isupper() and previous[-1].islower():
            return  # The sentence goes on to an item of its own list.
        # In "subsections 5(1) and (2)", the second takes the head of the first.
        if re.match(_PART, cited[0]) and len(parts) < len(previous) and _alike(parts[0], previous[-len(parts)]):
            parts = previous[: -len(parts)] + parts
        yield cited[0], (previous := parts)


def _alike(label: str, other: str) -> bool:
    return label.isdigit() == other.isdigit()


def _senses(path: Path) -> tuple[Sense, ...]:
    """A lone number also agrees with that number, where the other language does not call it a section."""
    number = from_digits(path[0], "en") if len(path) == 1 else None
    return ((path, "citation"), *([(number, "citation")] if number is not None else []))
