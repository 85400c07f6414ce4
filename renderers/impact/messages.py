from pathlib import Path

from inforce.base.diagnostics import Messages
from inforce.base.text import LANGS, Text

say = Messages(*sorted(Path(__file__).parent.glob("*.toml")))


def sides(old: Text, new: Text) -> dict[str, Text]:
    """The `old` and the `new` of a message. Where a language has the same words for both, each is told apart."""
    if (old.en, old.fr) == (new.en, new.fr):
        return {"old": say("in_old_sense", text=old), "new": say("in_new_sense", text=new)}

    def apart(text: Text) -> Text:
        both = say("with_other_language", text=text, other=Text(text.fr, text.en))
        return Text(*(both[lang] if old[lang] == new[lang] else text[lang] for lang in LANGS))

    return {"old": apart(old), "new": apart(new)}
