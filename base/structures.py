"""Read stored and exchanged structures with pydantic, and put its errors into both languages, with their place.

Importing pydantic takes longer than deciding an event, so whatever `evaluate` loads imports this module lazily.
"""

import re
import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, PlainValidator, ValidationError

from .diagnostics import InforceError, Problem, nearest, quoted, say
from .formats import StoredKind, require_known_format
from .text import Text, listing

Model = TypeVar("Model", bound=BaseModel)
Location = Sequence[str | int]

_PROBLEMS_SHOWN = 20
_TOML_LINE = re.compile(r"at line (\d+)")
_EXPECTED = {
    "bool": "expected_yes_or_no",
    "date": "expected_date",
    "datetime": "expected_date",
    "dict": "expected_table",
    "int": "expected_whole_number",
    "list": "expected_list",
    "model": "expected_table",
    "string": "expected_text",
    "tuple": "expected_list",
}
"""By the first word of pydantic's name for a value of the wrong type: `int_type`, `int_parsing`, `int_from_float`."""


class Structure(BaseModel):
    """It refuses a key that it does not know, unless a subclass says otherwise."""

    model_config = ConfigDict(extra="forbid", frozen=True)


class _Versioned(BaseModel):
    format: int = 1


def read_with(reader: Callable[[Any], object]) -> PlainValidator:
    """For `Annotated`: a field that one of the project's own readers takes. Its InforceError gains the place."""

    def validate(value: object) -> object:
        try:
            return reader(value)
        except InforceError as error:
            raise ValueError(error) from None

    return PlainValidator(validate)


def validated(model: type[Model], data: object, place: Callable[[Location], Text]) -> Model:
    """`place` names where a value stands, from the keys and indexes that lead to it."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = error.errors()[:_PROBLEMS_SHOWN]
        problems = [each.placed(place(fault["loc"])) for fault in faults for each in problems_of(fault, model)]
        raise InforceError(*problems) from None


def read_stored(model: type[Model], kind: StoredKind, data: object, path: object) -> Model:
    """A file's content, provided that its `format`, which is 1 if left out, is the known one."""
    require_known_format(kind, validated(_Versioned, data, in_file(path)).format, path)
    return validated(model, data, in_file(path))


def in_file(path: object) -> Callable[[Location], Text]:
    def place(location: Location) -> Text:
        found = Text.same(str(path))
        for step in location:
            inner = say("at_item", number=step + 1) if isinstance(step, int) else say("at_key", name=quoted(step))
            found = say("within_place", outer=found, inner=inner)
        return found

    return place


def parse_toml(text: str, path: object) -> dict[str, Any]:
    """Decimals are read exactly."""
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        line = found[1] if (found := _TOML_LINE.search(str(error))) else text.rstrip().count("\n") + 1
        raise InforceError(say.problem("not_toml").placed(Text.same(f"{path}:{line}"))) from None


def problems_of(fault: Mapping[str, Any], model: type[BaseModel] | None = None) -> Iterator[Problem]:
    """One of pydantic's errors, without its place. A misspelt key is matched with the keys of `model`."""
    kind, context, value = fault["type"], fault.get("ctx", {}), quoted(fault.get("input"))
    family, _, detail = kind.partition("_")
    own = next(iter(getattr(context.get("error"), "args", ())), None)
    if isinstance(own, InforceError):
        yield from own.problems
    elif kind == "missing":
        yield say.problem("value_missing")
    elif kind in ("extra_forbidden", "invalid_key"):
        name, known = str(fault["loc"][-1]), list(model.model_fields) if model and len(fault["loc"]) == 1 else []
        hint = nearest(name, known) or (say("expected_one_of", options=listing(known, "or")) if known else None)
        yield say.problem("unknown_key", hint=hint, name=quoted(name))
    elif kind == "literal_error":
        options = listing(map(quoted, re.findall(r"'([^']*)'", context["expected"]) or [context["expected"]]), "or")
        yield say.problem("value_refused", hint=say("expected_one_of", options=options), value=value)
    elif family in _EXPECTED and detail.startswith(("type", "parsing", "from_")):
        yield say.problem("value_refused", hint=say(_EXPECTED[family]), value=value)
    else:
        yield say.problem("value_refused", value=value)
