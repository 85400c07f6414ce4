"""Write money as each language's lawyers do: US$0.15, and 0,15 $ US."""

import re
from collections.abc import Iterable

from inforce.base.text import LANGS, NBSP, Text
from inforce.engine.model.notation import in_words, number_in_words, with_currency
from inforce.engine.model.program import Program
from inforce.engine.model.types import Type, money
from inforce.engine.model.values import NOTHING, Undecided, Value, decimal
from inforce.engine.model.worked import Worked
from inforce.renderers.decision.phrases import Phrases

_SIGNS = {
    "CAD": Text("C$", f"${NBSP}CA"),
    "USD": Text("US$", f"${NBSP}US"),
    "AUD": Text("A$", f"${NBSP}AU"),
    "EUR": Text.same("€"),
    "GBP": Text.same("£"),
}
_WHOLE = r"(?<![\d.,-])"
_IN_A_MEMO = re.compile(_WHOLE + r"(\d[\d,]*\.\d+) ([A-Z]{3})\b")


class Amounts:
    def __init__(self, programs: Iterable[Program]) -> None:
        named = {code for each in programs for variable in each.variables.values() for code in variable.type.currencies}
        # Canadian dollars need no mark where there are no others.
        self._signs = _SIGNS | ({"CAD": Text.same("$")} if named <= {"CAD"} else {})

    def sign(self, currency: str) -> Text:
        return self._signs.get(currency, Text.same(currency))

    def written(self, value: Value, type: Type, least_decimals: int = 0) -> Text:
        """Any value. A whole amount has no cents."""
        if type.kind != "money" or value is NOTHING or isinstance(value, Undecided):
            return in_words(value, type, least_decimals)
        amount, currency = with_currency(value, type)
        figures = number_in_words(max(amount, -amount), 0 if amount.denominator == 1 else 2)
        sign, minus = self._signs.get(currency, Text(currency + NBSP, currency)), "−" * (amount < 0)
        return Text(f"{minus}{sign.en}{figures.en}", f"{minus}{figures.fr}{NBSP}{sign.fr}")

    def restyled(self, text: Text) -> Text:
        """A message of the engine's, whose amounts are written as in a memo."""
        for figures, currency in dict.fromkeys(_IN_A_MEMO.findall(text.en)):
            value, type = decimal(figures.replace(",", "")), money(currency)
            before, after = in_words(value, type), self.written(value, type)
            text = Text(*(re.sub(_WHOLE + re.escape(before[lang]), after[lang], text[lang]) for lang in LANGS))
        return text


class AnnexPhrases(Phrases):
    """A memo's phrases, with money written as in a rule."""

    def __init__(self, program: Program, amounts: Amounts) -> None:
        super().__init__(program)
        self._amounts = amounts

    def value(self, worked: Worked) -> Text:
        return (
            self._amounts.written(worked.value, worked.type) if worked.type.kind == "money" else super().value(worked)
        )
