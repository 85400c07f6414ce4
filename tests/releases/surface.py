"""List what the installed inforce offers to programs: names, arguments, commands, flags and routes.

A release is recorded once, by running this file with that release's Python in a copy of its `workspace` folder, and
saving what it prints as `surface.txt`. It names no inner module but the command's, so that any release can run it.
"""

import contextlib
import inspect
import io
import re
from pathlib import Path
from unittest import mock

import click

import inforce
from inforce.cli import main
from inforce.grammar import editing


def arguments(name, function):
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind is each.POSITIONAL_OR_KEYWORD:
            yield f"{name} takes {each.name} at {place}"
        if each.kind is each.POSITIONAL_OR_KEYWORD or each.kind is each.KEYWORD_ONLY:
            yield f"{name} takes {each.name}"
        if each.default is not each.empty:
            yield f"{name} may omit {each.name}"


def members(name, thing, keys=None):
    for key in keys or (key for key in dir(thing) if not key.startswith("_")):
        yield f"{name}.{key}"
        member = getattr(thing, key)
        if (
            inspect.isfunction(member)
            or inspect.ismethod(member)
            or (keys and inspect.isclass(member) and not issubclass(member, Exception))
        ):
            yield from arguments(f"{name}.{key}", member)


def python_names():
    yield from members("inforce", inforce, inforce.__all__)
    yield from members("inforce.grammar.editing", editing, ["reword", "Rewording"])
    library, workspace = inforce.load("rulebooks"), inforce.Workspace.open(".")
    Path("events.csv").write_text("rulebook,date,days\nfee,2024-06-03,2\n", "utf-8")
    Path("text.txt").write_text("1. A late report costs $25 a day.\n", "utf-8")
    returned = {
        "library": library,
        "workspace": workspace,
        "decision": library.evaluate({"rulebook": "fee", "date": "2024-06-03", "days": 2}),
        "redline": library.redline("fee", "1", "2"),
        "impact": library.impact("fee", "1", "2"),
        "replay": library.replay("events.csv", "results.csv"),
        "comparison": inforce.compare("text.txt", "text.txt"),
        "verification": inforce.verify("text.txt", "text.txt", "text.txt"),
        "clause": workspace.clause("fee", "2", "1"),
        "draft": workspace.drafts()[0],
        "history": workspace.history("fee"),
        "error": inforce.InforceError(),
    }
    for name, thing in returned.items():
        yield from (f"{name} key {key}" for key in thing) if isinstance(thing, dict) else members(name, thing)


def commands():
    group = main.inforce
    context = click.Context(group)
    named = {f"inforce {name}": group.get_command(context, name) for name in group.list_commands(context)}
    for name, command in {"inforce": group, **named}.items():
        yield name
        positional = [each for each in command.params if isinstance(each, click.Argument)]
        for each in command.params:
            called = each.opts if isinstance(each, click.Option) else [f"argument {positional.index(each)}"]
            for flag in (*called, *each.secondary_opts):
                yield f"{name} {flag}"
                yield from (f"{name} {flag} {choice}" for choice in getattr(each.type, "choices", ()))
                if not each.required:
                    yield f"{name} may omit {flag}"


def routes():
    """Those of the application that `serve` hands to its server."""
    with mock.patch("uvicorn.Server") as server, contextlib.redirect_stdout(io.StringIO()):
        main.run(["serve", "--port", "0"])
    app = server.call_args.args[0].app
    for route in _flattened(app.routes):
        for method in route.methods:
            name = f"{method} {re.sub(r'{[^}]*}', '{}', route.path)}"
            yield name
            if route.path.startswith("/api/"):
                yield from (f"{name} takes {each.alias}" for each in route.dependant.query_params)


def _flattened(routes):
    """Some releases of FastAPI keep an included router whole."""
    for route in routes:
        yield from _flattened(route.original_router.routes) if hasattr(route, "original_router") else [route]


def surface():
    return {*python_names(), *commands(), *routes()}


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")
