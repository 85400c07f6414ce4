"""A saved profile as the matching form's answers, and those answers as a profile."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from inforce.base.text import Lang
from inforce.library import Library
from inforce.replay.matching import Preview, fact_as_typed
from inforce.replay.profiles import key_in_profile, profile_text

from .matching import MatchingForm

_AS_THEY_ARE = {name: name for name in ("sheet", "decimal", "dates", "version", "against", "ragged")}
_FIELDS = _AS_THEY_ARE | {"include_proposed": "proposed"}
_OF_NO_EFFECT = ("jobs",)


def saved(options: Mapping[str, Any]) -> str:
    """Uploads are named as they were sent, to be found beside the profile."""
    return profile_text({name: _named(value) for name, value in options.items()})


def _named(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {name: _named(each) for name, each in value.items()}
    return list(map(_named, value)) if isinstance(value, list) else value.name if isinstance(value, Path) else value


def answers(
    library: Library, preview: Preview, profile: Mapping[str, Any], uploaded: Mapping[str, Collection[str]], lang: Lang
) -> dict[str, str]:
    """A page never opens a file that a profile names. `unapplied` lists what the form could not take."""
    found = {
        field: "1" if value is True else str(value) for name, field in _FIELDS.items() if (value := profile.get(name))
    }
    found["where"] = "\n".join(profile.get("where", ()))
    facts = dict(profile.get("facts", {}))
    if rulebook := facts.pop("rulebook", None):
        book = library.rulebook(str(rulebook))
        found["subject"] = f"{book.name}/{facts.pop('decision', book.latest.default_decision or '')}"
    unapplied = [
        key_in_profile(name)
        for name in profile
        if name not in (*_FIELDS, *_OF_NO_EFFECT, "where", "facts", "maps", "group_by", *uploaded)
    ]
    for option, names in uploaded.items():
        unapplied += [f"{key_in_profile(option)}.{name}" for name in profile.get(option, ()) if name not in names]
    form = MatchingForm(library, preview, found, lang)
    for name in profile.get("group_by", ()):
        if "group_by" not in found and (heading := form.heading_named(name)):
            found["group_by"] = heading
        else:
            unapplied.append(f"group_by ({name})")
    for name, value in facts.items():
        if (key := form.settable(name)) and (text := fact_as_typed(value)) is not None:
            found[f"set-{key}"] = text
        else:
            unapplied.append(f"set.{name}")
    found |= form.answers_for(profile.get("maps", ()))
    found |= MatchingForm(library, preview, found, lang).answers_for(found["maps"].splitlines())
    return found | {"unapplied": ", ".join(unapplied)}
