"""The weather warnings' own stages, as adapters over those that every town family now shares."""

from collections.abc import Collection

from site_builder.families.warnings import WARNINGS as FAMILY
from site_builder.pipeline.engine.context import Context
from site_builder.pipeline.engine.inventory import Inventory
from site_builder.pipeline.engine.units import Run
from site_builder.pipeline.scope import Scope
from site_builder.pipeline.stages.family_files import FamilyFiles, record_files, telegram_files
from site_builder.pipeline.stages.family_reports import work_out_families
from site_builder.pipeline.stages.weather import Warnings, publish_weather

WARNINGS = FAMILY.name
warning_heads = property(
    lambda inventory: {name: head.kind for name, head in inventory.heads.get(WARNINGS, {}).items()}
)


def read_weather(run: Run, context: Context, inventory: Inventory, scope: Scope) -> Warnings:
    return publish_weather(run, context, work_out_families(run, context, inventory, scope).get(WARNINGS))


def read_telegrams(run: Run, context: Context, inventory: Inventory, shown: Collection[str] | None) -> FamilyFiles:
    return telegram_files(run, context, inventory, FAMILY, shown)


def read_records(run: Run, context: Context, inventory: Inventory) -> FamilyFiles:
    return record_files(run, context, inventory, FAMILY)
