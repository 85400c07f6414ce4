"""The rulebooks with their versions, and what `check` found in them."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from inforce.base.diagnostics import printable
from inforce.base.text import Lang
from inforce.engine.store.rulebook import Rulebook
from inforce.grammar import syntax
from inforce.renderers.formats.plain import WIDTH, columns, wrapped

from .messages import say

if TYPE_CHECKING:
    from inforce.engine.review import Finding, Review

Data = dict[str, Any]


def rulebook_as_data(rulebook: Rulebook, lang: Lang) -> Data:
    versions = []
    for version in rulebook.versions:
        first, last = version.first_day, rulebook.last_day(version)
        in_force = version.status == "in_force"
        versions.append(
            {
                "version": version.name,
                "status": version.status,
                "first_day": first.isoformat() if first and in_force else None,
                "last_day": last.isoformat() if last else None,
                "proposed_on": first.isoformat() if first and not in_force else None,
                "based_on": version.base.name if version.base else None,
                "source": version.module.source[lang] if version.module.source else None,
                "decisions": list(version.declared(syntax.Decision)),
                "default_decision": version.default_decision or None,
                "digest": version.digest,
            }
        )
    return {"rulebook": rulebook.name, "title": rulebook.latest.title[lang], "versions": versions}


def rulebook_as_text(rulebook: Rulebook, lang: Lang, width: int = WIDTH) -> str:
    rows = [[say(key)[lang] for key in ("version", "status", "decisions")]]
    for version in rulebook.versions:
        status = version.describe_status(rulebook.last_day(version))
        rows.append([version.name, status[lang], ", ".join(version.declared(syntax.Decision))])
    title = wrapped(rulebook.latest.title[lang], f"{rulebook.name}  ", width=width)
    return printable(f"{title}\n{columns(rows, '  ', width, ruled=True)}\n")


def review_as_data(review: "Review", lang: Lang) -> Data:
    findings = []
    for each in review.findings:
        problem, span = each.problem, each.problem.span
        findings.append(
            {
                "rulebook": each.rulebook,
                "version": each.version,
                "clause": each.clause,
                "severity": problem.severity,
                "kind": problem.kind,
                "message": problem.message[lang],
                "hint": problem.hint[lang] if problem.hint else None,
                "file": span.source.path if span else None,
                "line": span.line if span else None,
                "event": each.event,
            }
        )
    examples = [{"rulebook": book, "version": name, "count": count} for (book, name), count in review.examples.items()]
    proofs = [
        {
            "rulebook": book,
            "version": name,
            "proved": proved.count,
            "unproved": [asdict(each) | {"message": each.message[lang]} for each in proved.unproved],
        }
        for (book, name), proved in review.proofs.items()
    ]
    return {"findings": findings, "examples": examples, "proofs": proofs}


def review_as_text(review: "Review", lang: Lang) -> str:
    lines = []
    for (rulebook, version), count in review.examples.items():
        line = say("examples_run", rulebook=rulebook, version=version, count=count)
        proved = review.proofs.get((rulebook, version))
        if proved:
            line = say("proofs_run", examples=line, proved=proved.count, unproved=len(proved.unproved))
        lines += [line[lang], *(f"  {each.message[lang]}" for each in (proved.unproved if proved else ()))]
    lines += [say("proofs_cover")[lang]] if review.proofs else []
    errors = sum(each.problem.severity == "error" for each in review.findings)
    total = (
        say("check_total", errors=errors, warnings=len(review.findings) - errors)
        if review.findings
        else say("check_clean")
    )
    findings = [_finding_as_text(each, lang) for each in review.findings]
    return printable("\n\n".join([*findings, "\n".join([*lines, total[lang]])]) + "\n")


def _finding_as_text(finding: "Finding", lang: Lang) -> str:
    text = finding.problem.render(lang)
    if finding.event is None:
        return text
    return f"{text}\n  {say('shown_by', event=json.dumps(finding.event, ensure_ascii=False))[lang]}"
