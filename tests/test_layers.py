"""The direction of imports, and the names of classes. Lazy and type-checking imports count like any other."""

import ast
import graphlib
import re
from collections import defaultdict
from dataclasses import dataclass

import pytest

from support import ROOT

FACADE = "inforce"
FRONT_ENDS = ("cli", "web")
MAY_IMPORT = {
    "base": set(),
    "grammar": {"base"},
    "engine": {"base", "grammar"},
    "comparison": {"base", "engine.model"},
    "readers": {"base", "grammar", "engine"},
    "renderers": {"base", "grammar", "engine", "comparison"},
    FACADE: {"base", "grammar", "engine", "comparison", "readers", "renderers"},
    "cli": {"base", FACADE},
    "web": {"base", FACADE},
}
PASSES = [
    *("messages", "model", "operators", "checking", "interpreter", "git", "store", "evaluation"),
    *("replay", "proofs", "concordance", "impact", "review", "history"),
]
# `python -m inforce` starts the command, and `inforce serve` starts the workbench.
ENTRY_POINTS = {("inforce.__main__", "inforce.cli.main"), ("inforce.cli.serve", "inforce.web.server")}
# The syntax tree is always written `syntax.Clause`, and the schemas' names are those of the OpenAPI document.
OWN_NAMESPACES = {"inforce.grammar.syntax", "inforce.web.schemas"}
# The one module of the facade that passes on functions from beneath: those that write a number, a date or a table.
DISPLAY = "inforce.display"


@dataclass(frozen=True)
class Module:
    name: str
    package: str
    tree: ast.Module


def modules_of(sources):
    """`sources` gives each file's text by its path from the project's root."""
    found = {}
    for path, text in sources.items():
        parts = path.removesuffix(".py").split("/")
        parts = parts if parts[0] == FACADE else [FACADE, *parts]
        name = ".".join(parts).removesuffix(".__init__")
        found[name] = Module(name, ".".join(parts[:-1]), ast.parse(text))
    return found


def imports(module, modules):
    """Each of the project's modules that it imports, with the name taken from it, if any."""
    for node in ast.walk(module.tree):
        if isinstance(node, ast.Import):
            yield from ((each.name, None) for each in node.names if each.name in modules)
        elif isinstance(node, ast.ImportFrom):
            parents = module.package.split(".")
            source = ".".join(filter(None, [*parents[: node.level and len(parents) - node.level + 1], node.module]))
            for each in node.names:
                if f"{source}.{each.name}" in modules:
                    yield f"{source}.{each.name}", None
                elif source in modules:
                    yield source, each.name


def folder(name):
    first = [*name.split("."), ""][1]
    return first if first in MAY_IMPORT else FACADE


def engine_pass(name):
    return [*name.split("."), ""][2] if folder(name) == "engine" else ""


def edges(modules):
    return sorted({(name, target) for name, each in modules.items() for target, _ in imports(each, modules)})


def forbidden_imports(modules):
    return [
        (name, target)
        for name, target in edges(modules)
        if not {folder(target), f"engine.{engine_pass(target)}"} & {folder(name), *MAY_IMPORT[folder(name)]}
        and (name, target) not in ENTRY_POINTS
    ]


def imports_of_later_passes(modules):
    return [
        (name, target)
        for name, target in edges(modules)
        if engine_pass(name) and engine_pass(target)
        if PASSES.index(engine_pass(target)) > PASSES.index(engine_pass(name))
    ]


def functions_passed_through(modules):
    """Those that a front end takes from the facade, but that are defined beneath it."""

    def home(name, wanted):
        if any(isinstance(node, ast.FunctionDef) and node.name == wanted for node in modules[name].tree.body):
            return name
        return next((home(source, each) for source, each in imports(modules[name], modules) if each == wanted), None)

    return [
        (name, wanted)
        for name, module in modules.items()
        for source, wanted in imports(module, modules)
        if folder(name) in FRONT_ENDS and folder(source) == FACADE and source != DISPLAY and wanted
        if folder(home(source, wanted) or FACADE) != FACADE
    ]


def circle(modules):
    order = graphlib.TopologicalSorter()
    for name, target in edges(modules):
        order.add(name, target)
    try:
        order.prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return []


def shared_class_names(modules):
    homes = defaultdict(list)
    for name in sorted(modules.keys() - OWN_NAMESPACES):
        for node in modules[name].tree.body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append(name)
    return {name: each for name, each in homes.items() if len(each) > 1}


@pytest.fixture(scope="module")
def project():
    paths = [path for name in MAY_IMPORT for path in (ROOT / name).rglob("*.py")]
    return modules_of({path.relative_to(ROOT).as_posix(): path.read_text("utf-8") for path in paths})


RULES = [forbidden_imports, imports_of_later_passes, functions_passed_through, circle, shared_class_names]


@pytest.mark.parametrize("faults", RULES)
def test_the_project_has_no(faults, project):
    assert not faults(project)


def test_every_part_of_the_engine_is_a_pass_in_the_order(project):
    assert {engine_pass(name) for name in project} - {""} == set(PASSES)


def test_a_front_end_reads_neither_the_store_nor_another_object_s_private_attribute():
    pattern = re.compile(r"(?<!self)(?<!super\(\))(?<!\bfrom )\.(?:_[a-z]\w*|store\b|shelf\b)")
    paths = [path for name in FRONT_ENDS for suffix in ("py", "html") for path in (ROOT / name).rglob(f"*.{suffix}")]
    assert [(path.name, found) for path in paths for found in pattern.findall(path.read_text("utf-8"))] == []


@pytest.mark.parametrize(
    ("faults", "sources"),
    [
        (forbidden_imports, {"cli/a.py": "from inforce.engine.store.b import B", "engine/store/b.py": ""}),
        (forbidden_imports, {"web/a.py": "def f():\n from ..renderers import b", "renderers/b.py": ""}),
        (forbidden_imports, {"comparison/a.py": "import inforce.engine.store.b", "engine/store/b.py": ""}),
        (forbidden_imports, {"renderers/a.py": "from inforce import load", "inforce/__init__.py": ""}),
        (imports_of_later_passes, {"engine/model/a.py": "from ..store.b import B", "engine/store/b.py": ""}),
        (
            functions_passed_through,
            {
                "cli/a.py": "from inforce.b import f",
                "inforce/b.py": "from inforce.engine.store.c import f",
                "engine/store/c.py": "def f(): ...",
            },
        ),
        (circle, {"base/a.py": "if TYPE_CHECKING:\n from .b import B", "base/b.py": "def f():\n from . import a"}),
        (shared_class_names, {"base/a.py": "class Row: ...", "web/b.py": "class Row: ..."}),
    ],
)
def test_each_rule_finds_a_breach(faults, sources):
    assert faults(modules_of(sources))
