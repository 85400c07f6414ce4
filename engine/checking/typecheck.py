"""Resolve the names in an expression and give it a type."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import date

from inforce.base.diagnostics import InforceError, Problem, Span, nearest, quoted
from inforce.base.text import Text, listing
from inforce.engine.messages import say
from inforce.engine.model.program import NAMING_OPERATORS, Node, Program, Variable
from inforce.engine.model.types import DURATION, NONE, NUMBER, PERCENT, SECONDS, WHOLE, YES_NO, Type, money
from inforce.engine.model.values import COMPARISONS, NOTHING, Fraction, decimal
from inforce.engine.operators.arithmetic import ON_THE_CLOCK
from inforce.engine.operators.table import OPERATORS, OVER_LISTS
from inforce.grammar.syntax import Apply, Constant, Expression, Its, Name

from . import traps

ALWAYS = Node("constant", YES_NO, detail=True)


@dataclass(frozen=True, slots=True)
class Typer:
    program: Program
    items: Variable | None = None
    """The list whose fields `its` refers to."""
    traps: list[Problem] = field(default_factory=list)
    """What it has met that has a type, and yet is an error."""

    def conditions(self, written: tuple[Expression, ...]) -> Node:
        nodes = tuple(self.expecting(each, YES_NO) for each in written)
        return Node("and", YES_NO, nodes) if len(nodes) > 1 else nodes[0] if nodes else ALWAYS

    def expecting(self, written: Expression, wanted: Type) -> Node:
        node = self.typed(written, wanted)
        if not wanted.accepts(node.type):
            hint = None
            if wanted.kind == "money":
                hint = say("hint_convert") if node.type.kind == "money" else say("hint_currency")
            elif wanted == WHOLE and node.type.is_plain_number:
                hint = say("hint_round")
            raise say.error("wrong_type", written.span, hint=hint, wanted=wanted.describe(), found=node.type.describe())
        if wanted == PERCENT:
            self.traps.extend(traps.bare_numbers(written, node, self.program.version))
        return _with_currency(node) if wanted.has_several_currencies else node

    def conclusion(self, written: Expression, wanted: Type) -> Node:
        """A rule's value, which may also be `none` or left to someone."""
        if isinstance(written, Constant) and written.kind == "none":
            return Node("constant", NONE, detail=NOTHING)
        if isinstance(written, Apply) and written.operator == "left_to" and written.detail:
            return Node("left_to", wanted, detail=self.authority(written.detail))
        return self.expecting(written, wanted)

    def typed(self, written: Expression, context: Type | None = None) -> Node:
        """`context` is the type that the place suggests: it gives a meaning to an option's name, and to a bare 0."""
        match written:
            case Name() if context and written.text in context.options:
                return Node("constant", context, detail=written.text)
            case Name():
                return Node("name", self.variable(written, context).type, detail=written.text)
            case Constant():
                return _constant(written, context)
            case Its():
                return self._its(written)
        if written.operator in OVER_LISTS:
            return self._over_list(written)
        if written.operator in ("given", "exists"):
            return self._presence(written)
        if written.operator == "convert" or (written.operator in COMPARISONS and len(written.operands) == 3):
            return self._at_rate(written)
        if written.operator in ("and", "or"):
            return self._connective(written)
        return self._operation(written, context)

    def variable(self, name: Name, context: Type | None = None) -> Variable:
        if found := self.program.variables.get(name.text):
            return found
        options = context.options if context else {}
        hint = nearest(name.text, [*options, *self.program.variables])
        if self.items and name.text in self.items.fields:
            hint = say("hint_its", name=name.text)
        elif options and not hint:
            hint = say("hint_options", options=listing(options, "or"))
        raise say.error("unknown_name", name.span, hint=hint, name=quoted(name.text))

    def authority(self, name: Name) -> str:
        return known(name, self.program.authorities, "authority")

    def _connective(self, written: Apply) -> Node:
        operands = tuple(self.typed(each) for each in written.operands)
        if any(each.type != YES_NO for each in operands):
            raise _mismatch(written.span, tuple(each.type for each in operands))
        self.traps.extend(traps.empty_range(written, operands))
        return Node(written.operator, YES_NO, operands)

    def _operation(self, written: Apply, context: Type | None) -> Node:
        operator, entry = written.operator, OPERATORS[written.operator]
        if entry.like_operands:
            operands = self._alike(written.operands, context if operator in ("greater", "lesser") else None)
        else:
            operands = tuple(self.typed(each) for each in written.operands)
        split = list(traps.split_numbers(written, operands[0].type if operator == "one_of" else None))
        if operator in (*COMPARISONS, "one_of") and all(_is_zero(each) for each in written.operands[1:]):
            operands = tuple(_bare_amount(operand) for operand in operands)
        types = tuple(operand.type for operand in operands)
        if operator in ON_THE_CLOCK and not entry.types(*types):
            operator = ON_THE_CLOCK[operator]
        result = OPERATORS[operator].types(*types)
        if result is None:
            raise InforceError(*split) if split else _mismatch(written.span, types, _date_hint(written, types))
        self.traps.extend(split or traps.misread(written, operands, self.program.version))
        detail = written.detail
        if detail and entry.detail == "calendar":
            known(detail, self.program.calendars, "calendar")
        if detail and operator == "in_currency" and detail.text not in types[0].currencies:
            raise say.error("wrong_type", detail.span, wanted=money(detail.text).describe(), found=types[0].describe())
        if operator == "negate" and operands[0].operator == "constant":
            return replace(operands[0], detail=-operands[0].detail)
        return Node(operator, result, operands, detail.text if detail else None)

    def _alike(self, written: tuple[Expression, ...], context: Type | None) -> tuple[Node, ...]:
        """Operands of one type, which the first that is not a bare 0 sets."""
        lead = next((each for each in written if not _is_zero(each)), written[0])
        first = self.typed(lead, context)
        return tuple(first if each is lead else self.typed(each, first.type) for each in written)

    def _its(self, written: Its) -> Node:
        name = written.name
        if self.items is None:
            raise say.error("its_outside_list", written.span)
        if own := self.items.fields.get(name.text):
            return Node("field", own.type, detail=own.name)
        term = self.program.variables.get(name.text)
        if term is None or term.role != "term":
            hint = nearest(name.text, self.items.fields)
            raise say.error("unknown_field", name.span, hint=hint, name=quoted(name.text), list=self.items.name)
        return Node("per_item", term.type, (Node("constant", NONE, detail=self.items.name),), name.text)

    def _over_list(self, written: Apply) -> Node:
        operator = written.operator
        if self.items:
            raise say.error("list_within_list", written.span)
        source, *per_item = written.operands if operator == "where" else (written.operands[-1], *written.operands[:-1])
        items = self.typed(source)
        if items.type.kind != "list":
            raise say.error("wrong_type", source.span, wanted=say("type_list"), found=items.type.describe())
        inner = replace(self, items=self.program.variables[items.type.origin])
        if operator == "where":
            return Node(operator, items.type, (items, inner.expecting(per_item[0], YES_NO)))
        nodes = tuple(inner.typed(each) for each in per_item)
        types = tuple(node.type for node in nodes)
        result = OPERATORS[operator].types(*types)
        if result is None:
            raise _mismatch(written.span, types)
        return Node(operator, result, (items, *nodes))

    def _presence(self, written: Apply) -> Node:
        subject = self.typed(written.operands[0])
        variable = self.program.variables[subject.detail] if subject.operator in NAMING_OPERATORS else None
        if written.operator == "exists":
            if variable and variable.role != "term":
                raise say.error("exists_needs_term", written.span)
            return Node("exists", YES_NO, (subject,))
        if variable is None or not (variable.optional or variable.role == "choice"):
            raise say.error("given_needs_optional", written.span)
        return Node("field_given" if variable.role == "field" else "given", YES_NO, detail=variable.name)

    def _at_rate(self, written: Apply) -> Node:
        *amounts, rate = (self.typed(each) for each in written.operands)
        if rate.type.kind != "rate":
            raise say.error("not_a_rate", written.operands[-1].span, found=rate.type.describe())
        needed = [written.detail.text] if written.detail else []
        for amount, place in zip(amounts, written.operands, strict=False):
            if amount.type.kind != "money":
                raise say.error("not_money", place.span, found=amount.type.describe())
            needed += amount.type.currencies
        if strangers := sorted(set(needed) - set(rate.type.currencies)):
            raise say.error("wrong_rate", written.span, rate=rate.type.describe(), currencies=listing(strangers))
        operands = (*map(_with_currency, amounts), rate)
        if written.detail:
            return Node("convert", money(written.detail.text), operands)
        return Node("compare_at", YES_NO, operands, written.operator)


def known(name: Name, declared: Collection[str], keyword: str) -> str:
    if name.text not in declared:
        hint = nearest(name.text, declared)
        raise say.error("undeclared", name.span, hint=hint, name=quoted(name.text), keyword=keyword)
    return name.text


def _constant(written: Constant, context: Type | None) -> Node:
    text = written.written
    match written.kind:
        case "none":
            raise say.error("none_in_expression", written.span)
        case "yes/no":
            return Node("constant", YES_NO, detail=text == "yes")
        case "text":
            return Node("constant", Type("text"), detail=text)
        case "date":
            return Node("constant", Type("date"), detail=date.fromisoformat(text))
        case "time":
            seconds = sum(int(part) * size for part, size in zip(text.split(":"), (3600, 60, 1), strict=False))
            return Node("constant", Type("time"), detail=seconds)
    number = decimal(text)
    type = NUMBER if "." in text else WHOLE
    if written.kind == "percent":
        number, type = Fraction(number, 100), PERCENT
    elif written.kind == "duration":
        number, type = number * SECONDS[written.unit], DURATION
    elif written.kind == "money":
        type = money(written.unit)
    elif context and context.kind == "rate" and number > 0:
        type = context
    elif number == 0 and context and context.kind in ("money", "duration"):
        type = replace(context, currencies=context.currencies[:1])
    return Node("constant", type, detail=number, decimals=len(text.partition(".")[2]))


def _is_zero(written: Expression) -> bool:
    return isinstance(written, Constant) and written.kind == "number" and decimal(written.written) == 0


def _inserted(operator: str, operand: Node, detail: str | None = None) -> Node:
    """An operator that the checker puts in, around what was written."""
    result = OPERATORS[operator].types(operand.type)
    assert result
    return Node(operator, result, (operand,), detail)


def _with_currency(node: Node) -> Node:
    if node.type.has_several_currencies:
        return node
    return _inserted("with_currency", node, node.type.currencies[0])


def _bare_amount(node: Node) -> Node:
    """Zero is the same in every currency, so any money may be compared with it."""
    if not node.type.has_several_currencies:
        return node
    return _inserted("without_currency", node)


def _date_hint(written: Apply, types: tuple[Type, ...]) -> Text | None:
    """Dates take no signs of arithmetic."""
    if written.operator not in ("add", "subtract") or not {"date", "month"} & {each.kind for each in types}:
        return None
    texts = [f"({each.span.text})" if isinstance(each, Apply) else each.span.text for each in written.operands]
    if types[0] == types[1]:
        return say("hint_days_from", form=f"days from {texts[1]} to {texts[0]}")
    at = types[0].kind not in ("date", "month")
    count, unit = texts[not at] if types[not at] == WHOLE else "…", "days" if types[at].kind == "date" else "months"
    return say("hint_period", form=f"{count} {unit} {'after' if written.operator == 'add' else 'before'} {texts[at]}")


def _mismatch(span: Span, types: tuple[Type, ...], hint: Text | None = None) -> InforceError:
    found = listing(dict.fromkeys(each.describe() for each in types))
    currencies = {currency for each in types if each.kind == "money" for currency in each.currencies}
    if len(currencies) > 1:
        return say.error("mixed_currencies", span, currencies=listing(sorted(currencies)))
    if currencies and any(each.kind == "rate" for each in types):
        hint = say("hint_convert")
    elif currencies and any(each.is_plain_number for each in types):
        hint = say("hint_currency")
    return say.error("wrong_operands", span, hint=hint, found=found)
