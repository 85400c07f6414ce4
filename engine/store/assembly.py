"""From the files of a rulebook to its versions. A draft that does not read spoils no other version."""

import re
from collections.abc import Iterable, Sequence

from inforce.base.diagnostics import InforceError, Problem, Source, Span, nearest, quoted
from inforce.base.formats import is_format_refusal
from inforce.base.text import listing
from inforce.engine.messages import say
from inforce.engine.model.version import Version, assemble
from inforce.grammar.syntax import Module, Name, Standing

_DRAFT = re.compile(r"^draft[^\S\n]*(#.*)?$", re.MULTILINE)
_DATED = re.compile(r"^(in\s+force|proposed)\b", re.MULTILINE)
_VERSION = re.compile(r"^version[^\S\n]+([\w.-]+)", re.MULTILINE)

_Written = dict[str, tuple[Module, Sequence[Source]]]


def assembled(rulebook: str, files: Iterable[Sequence[Source]]) -> tuple[list[Version], dict[Version, InforceError]]:
    """The versions that read, and an empty stand-in for each draft that does not, with the reason."""
    from inforce.grammar.parsing.parser import parse  # A rulebook read from the cache never needs the parser.

    written: _Written = {}
    unread: dict[Version, InforceError] = {}
    problems: list[Problem] = []

    def failed(sources: Sequence[Source], error: InforceError) -> None:
        # In another format, even the word `draft` may mean something else.
        if _is_draft(sources) and not is_format_refusal(error):
            unread[_stand_in(rulebook, sources)] = error
        else:
            problems.extend(error.problems)

    for sources in sorted(files, key=_is_draft):
        try:
            module = parse(sources)
            written[_checked_name(rulebook, module, sources[0], written)] = module, sources
        except InforceError as error:
            failed(sources, error)
    versions: dict[str, Version] = {}
    while not problems and (waiting := [name for name in written if name not in versions]):
        bases = {name: written[name][0].based_on for name in waiting}
        ready = [name for name, base in bases.items() if base is None or base.text in versions]
        for name in ready:
            base = bases[name]
            try:
                versions[name] = assemble(*written[name], versions[base.text] if base else None)
            except InforceError as error:
                failed(written.pop(name)[1], error)
        if not ready:
            name, reason = _baseless({name: base for name, base in bases.items() if base}, list(written), unread)
            failed(written.pop(name)[1], reason)
    if problems:
        raise InforceError(*problems)
    return list(versions.values()), unread


def _is_draft(sources: Sequence[Source]) -> bool:
    """Only where its text leaves no doubt: passing over a version in force would give wrong decisions."""
    texts = [source.text for source in sources]
    return any(map(_DRAFT.search, texts)) and not any(map(_DATED.search, texts))


def _stand_in(rulebook: str, sources: Sequence[Source]) -> Version:
    top = Span(sources[0], 0, 0)
    name = next((found[1] for source in sources if (found := _VERSION.search(source.text))), sources[0].path)
    module = Module(Name(rulebook, top), version=Name(name, top), standing=Standing("draft", top))
    return assemble(module, sources, None)


def _checked_name(rulebook: str, module: Module, first: Source, others: _Written) -> str:
    top = Span(first, 0, len(first.text.partition("\n")[0]))
    if not (module.rulebook and module.version and module.standing):
        raise say.error("no_header", top, rulebook=rulebook)
    if module.rulebook.text != rulebook:
        raise say.error(
            "wrong_folder", module.rulebook.span, name=quoted(module.rulebook.text), folder=quoted(rulebook)
        )
    name = module.version
    if name.text in others:
        raise say.error("declared_twice", name.span, name=quoted(name.text), place=others[name.text][1][0].path)
    return name.text


def _baseless(
    bases: dict[str, Name], names: list[str], unread: dict[Version, InforceError]
) -> tuple[str, InforceError]:
    """A version that can never have its base, and why."""
    reasons = {version.name: error for version, error in unread.items()}
    for name, base in bases.items():
        if base.text not in names:
            unknown = say.error("unknown_base", base.span, hint=nearest(base.text, names), name=quoted(base.text))
            return name, reasons.get(base.text, unknown)
    name, base = next(iter(bases.items()))
    return name, say.error("circular_base", base.span, versions=listing(each.text for each in bases.values()))
