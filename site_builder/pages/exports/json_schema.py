"""api/v1/schema.json, which is generated from the shapes in json_types/."""

from copy import deepcopy
from functools import cache

from pydantic import TypeAdapter
from pydantic.alias_generators import to_snake
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from site_builder.families.registry import alert_families
from site_builder.pages.exports.json_types.river_types import River
from site_builder.pages.exports.json_types.shelter_types import Shelters
from site_builder.pages.exports.json_types.site_types import Index, Status
from site_builder.pages.exports.json_types.town_types import Alert, Municipality, Orders, WarningsHeard


class _Generator(GenerateJsonSchema):
    def normalize_name(self, name: str) -> str:
        return to_snake(super().normalize_name(name))

    def field_title_should_be_set(self, schema: object) -> bool:
        return False


def schema() -> JsonSchemaValue:
    """Each caller gets a copy of its own, which it may change."""
    return deepcopy(_generated())


@cache
def _generated() -> JsonSchemaValue:
    documents: TypeAdapter[object] = TypeAdapter(
        River | Municipality | Index | Shelters | WarningsHeard | Orders | Status
    )
    generated = documents.json_schema(schema_generator=_Generator)
    alerts = TypeAdapter(list[Alert]).json_schema(schema_generator=_Generator)
    generated["$defs"] |= alerts.pop("$defs")
    generated["$defs"]["municipality"]["properties"] |= {family.name: alerts for family in alert_families()}
    return {
        "$schema": _Generator.schema_dialect,
        "title": "Kawaraban API v1",
        "description": "Later releases may add properties, and words to `caveats`.",
        **generated,
    }
