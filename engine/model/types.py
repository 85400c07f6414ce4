"""The types of the language."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from inforce.base.text import Text, listing
from inforce.engine.messages import say


@dataclass(frozen=True, slots=True)
class Type:
    kind: str
    """As the language spells it: `yes/no`, `whole number`, `money`, `one of`, `list`..."""
    currencies: tuple[str, ...] = ()
    """Those that money may be in. For a rate, the currency paid and then the currency bought."""
    origin: str = ""
    """The fact or term that lists the options or the fields."""
    options: Mapping[str, Text] = field(default_factory=dict, compare=False)

    @property
    def is_plain_number(self) -> bool:
        return self.kind in ("whole number", "number", "percent", "rate")

    @property
    def has_several_currencies(self) -> bool:
        return self.kind == "money" and len(self.currencies) > 1

    @property
    def is_ordered(self) -> bool:
        return self.kind not in ("yes/no", "text", "one of", "list", "none")

    @property
    def finite_values(self) -> tuple[object, ...]:
        """Every value of the type, where they can be listed."""
        return (True, False) if self.kind == "yes/no" else tuple(self.options)

    def accepts(self, other: "Type") -> bool:
        if self.kind == other.kind == "money":
            return set(other.currencies) <= set(self.currencies)
        return self == other or (self.kind in ("number", "percent") and other.is_plain_number)

    def describe(self) -> Text:
        match self.kind:
            case "money":
                return say("type_money", currencies=listing(self.currencies, "or"))
            case "rate":
                return say("type_rate", paid=self.currencies[0], bought=self.currencies[1])
            case "one of":
                return say("type_one_of", origin=self.origin)
        return say(f"type_{self.kind.replace(' ', '_').replace('/', '_')}")


YES_NO = Type("yes/no")
WHOLE = Type("whole number")
NUMBER = Type("number")
PERCENT = Type("percent")
DATE = Type("date")
MONTH = Type("month")
TIME = Type("time")
DURATION = Type("duration")
NONE = Type("none")


def money(*currencies: str) -> Type:
    return Type("money", currencies)


SECONDS = {"second": 1, "minute": 60, "hour": 3600}
"""In each unit of a duration."""
