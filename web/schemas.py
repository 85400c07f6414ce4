"""The shapes of the API's bodies. Each answer is written through its model, and OpenAPI describes the same ones."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

Values = dict[str, str | bool | list[int] | None]

EVENT_BODY = {
    "requestBody": {
        "required": True,
        "content": {
            "application/json": {
                "schema": {
                    "title": "Event",
                    "description": "Any other key is a fact. A JSON number is read exactly as it is written.",
                    "type": "object",
                    "required": ["rulebook", "date"],
                    "properties": {
                        "rulebook": {"type": "string"},
                        "date": {"type": "string", "format": "date"},
                        "decision": {"type": "string"},
                        "version": {"type": ["string", "integer"]},
                        "id": {"type": ["string", "integer"]},
                    },
                    "additionalProperties": True,
                }
            }
        },
    }
}


class _Open(BaseModel):
    model_config = ConfigDict(extra="allow")

    @classmethod
    def written(cls, body: dict[str, Any]) -> dict[str, Any]:
        """The body, provided that it has this shape. Its keys keep the order of the command's `--json`."""
        found = cls.model_validate(body).model_dump(exclude_unset=True)
        return {key: found[key] for key in body}


class Problem(_Open):
    kind: str
    message: str
    hint: str | None
    place: str | None


class Failure(_Open):
    error: str
    problems: list[Problem]


class Alternative(_Open):
    given: Values
    outputs: Values


class Note(_Open):
    kind: str
    name: str
    clause: str | None
    text: str


class Decision(_Open):
    id: str | int | None
    rulebook: str
    decision: str
    date: str
    version: str | None
    digest: str | None = Field(description="The SHA-256 of the version's content.")
    status: Literal["decided", "discretion", "needs_facts", "not_covered", "conflict"]
    outputs: Values = Field(description='Numbers are exact strings: "150", "1/3", "49.80 CAD".')
    alternatives: list[Alternative]
    missing: list[str]
    clauses: list[str]
    notes: list[Note]
    trace: list[dict[str, Any]] = []


class Version(_Open):
    version: str
    status: Literal["in_force", "proposed", "draft"]
    first_day: str | None
    last_day: str | None
    proposed_on: str | None
    based_on: str | None
    decisions: list[str]
    digest: str


class Rulebook(_Open):
    rulebook: str
    title: str
    versions: list[Version]


class Rulebooks(_Open):
    rulebooks: list[Rulebook]


class Run(_Open):
    op: Literal["equal", "insert", "delete"]
    text: str


class Clause(_Open):
    old_label: str | None
    new_label: str | None
    change: Literal["unchanged", "modified", "inserted", "deleted", "moved"]
    runs: list[Run]


class Redline(_Open):
    languages: dict[str, list[Clause]]
