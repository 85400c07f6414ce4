"""`inforce import`."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from inforce.base.diagnostics import InforceError, Source, printable, quoted
from inforce.base.text import LANGS, Lang, Text, joined
from inforce.base.transaction import encoded_like
from inforce.base.writing import replacing
from inforce.engine.store.store import Store, is_bundled
from inforce.grammar.syntax import SUFFIX
from inforce.renderers.formats.plain import wrapped

from .common import DONE, LOOK, PATH, inform, json_option, option, own_folder, print_json, width
from .messages import say
from .usage import Command

if TYPE_CHECKING:
    from inforce.readers.importing import Import

_LISTED_IN_FULL = 5


@click.command("import", cls=Command)
@click.argument("file", type=PATH)
@option("--into", "rulebook", metavar="RULEBOOK", required=True)
@option("--version", metavar="VERSION", required=True)
@option("--lang", type=click.Choice(LANGS, case_sensitive=False), required=True, help="option_lang_imported")
@option("--lines", metavar="A-B")
@option("--rulebooks", "folder", type=PATH, metavar="DIR", callback=own_folder, help="option_rulebooks_own")
@option("--inherit", is_flag=True)
@option("--dry-run", is_flag=True, help="option_import_dry_run")
@json_option
def import_wording(
    file: Path,
    rulebook: str,
    version: str,
    lang: Lang,
    lines: str | None,
    folder: Path | None,
    inherit: bool,
    dry_run: bool,
    as_json: bool,
) -> int:
    from inforce.readers.documents import read
    from inforce.readers.importing import plan_import

    bundled = Store.bundled()
    if folder is None or is_bundled(folder):
        raise say.error("import_into_bundled")
    store = _own_store(folder, rulebook, bundled)
    book = store.rulebook(rulebook)
    planned = plan_import(read(file, lines=lines), book, book.version(version), lang, inherit=inherit)
    if store is not bundled and any(is_bundled(Path(each.path)) for each in planned.files):
        raise say.error("import_into_bundled")
    written: list[Path] = []
    if not dry_run and store is bundled:
        written = _copy_in(bundled, rulebook, folder, planned.files)
        inform(say("import_copied", rulebook=rulebook, path=folder / rulebook))
    elif not dry_run:
        written = _replace(planned.files, file)
    if as_json:
        print_json(_as_data(planned, written, lang))
    else:
        click.echo(printable("\n\n".join(_report(planned, lang))))
    for path in written:
        inform(say("wrote", path=path))
    if not written:
        inform(say("import_wrote_nothing"))
    return DONE if planned.complete else LOOK


def _own_store(folder: Path, rulebook: str, bundled: Store) -> Store:
    """The bundled store, where the user's folder lacks one of its rulebooks and can take a copy."""
    can_copy = rulebook in bundled.names and not (folder / rulebook).exists() and not any(folder.glob(f"*{SUFFIX}"))
    try:
        store = Store(folder)
    except InforceError as error:
        if can_copy and error.problems[0].kind == "no_rulebooks":
            return bundled
        raise
    return bundled if can_copy and rulebook not in store.names else store


def _copy_in(bundled: Store, rulebook: str, folder: Path, changed: Sequence[Source]) -> list[Path]:
    """The copy appears whole, with its new wording, or not at all."""
    with tempfile.TemporaryDirectory(prefix=".", dir=folder) as scratch:
        for path in bundled.paths(rulebook):
            copy = Path(scratch, path.relative_to(bundled.folder))
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
        places = [Path(source.path).relative_to(bundled.folder) for source in changed]
        for place, source in zip(places, changed, strict=True):
            Path(scratch, place).write_bytes(source.text.encode())
        Path(scratch, rulebook).rename(folder / rulebook)
    return [folder / place for place in places]


def _replace(changed: Sequence[Source], document: Path) -> list[Path]:
    """No file is replaced until all have been written."""
    with ExitStack() as stack:
        for source in changed:
            path = Path(source.path)
            content = encoded_like(path.read_bytes(), source.text)
            file = stack.enter_context(replacing(path, [document]))
            file.write(content)
            file.flush()
    return [Path(source.path) for source in changed]


def _as_data(planned: Import, written: Sequence[Path], lang: Lang) -> dict[str, Any]:
    return {
        "rulebook": planned.version.rulebook,
        "version": planned.version.name,
        "lang": lang,
        "placed": planned.placed,
        "missing": planned.missing,
        "unplaced": [{"line": unit.line, "label": unit.label, "text": unit.text} for unit in planned.unplaced],
        "notes": [{"kind": each.kind, "clause": each.clause, "message": each.text[lang]} for each in planned.remarks],
        "written": [str(path) for path in written],
    }


def _report(planned: Import, lang: Lang) -> Iterator[str]:
    def section(title: Text, items: Sequence[Text]) -> str:
        return "\n".join(
            [wrapped(title[lang], width=width()), *(wrapped(each[lang], "  - ", width=width()) for each in items)]
        )

    version = planned.version
    title = say("import_placed", count=len(planned.placed), rulebook=version.rulebook, version=version.name)
    yield section(title, [joined(list(_stretches(planned, planned.placed)), ", ")] if planned.placed else [])
    if planned.unplaced:
        texts = [(unit.line, quoted(f"{unit.label} {unit.text}".strip())) for unit in planned.unplaced]
        items = [say("import_at_line", line=line, text=text) if line else text for line, text in texts]
        yield section(say("import_unplaced", count=len(items)), items)
    if planned.missing:
        yield section(
            say("import_missing", count=len(planned.missing)),
            [joined(list(_stretches(planned, planned.missing)), ", ")],
        )
    if planned.remarks:
        yield section(say("import_remarks"), [each.text for each in planned.remarks])


def _stretches(planned: Import, clauses: Sequence[str]) -> Iterator[Text]:
    """The clauses, with a long run of them given by its ends."""
    counted, cite = {*planned.placed, *planned.missing}, planned.version.cite
    for wanted, run in groupby((key for key in planned.version.clauses if key in counted), set(clauses).__contains__):
        keys = list(run) if wanted else []
        if len(keys) > _LISTED_IN_FULL:
            yield say("import_stretch", first=cite(keys[0]), last=cite(keys[-1]), count=len(keys))
        else:
            yield from map(cite, keys)
