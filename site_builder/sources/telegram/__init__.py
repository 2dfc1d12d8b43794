"""JMA's flood telegrams (VXKO50 to VXKO89), old and new."""

from site_builder.sources.telegram.envelope import TELEGRAM_LIMIT, Clue, OtherTelegram, clue_from
from site_builder.sources.telegram.head import parse_telegram
from site_builder.sources.telegram.stored import BULLETINS_FOLDER, attachments_folder, read_telegram, sidecar_path

__all__ = [
    "BULLETINS_FOLDER",
    "TELEGRAM_LIMIT",
    "Clue",
    "OtherTelegram",
    "attachments_folder",
    "clue_from",
    "parse_telegram",
    "read_telegram",
    "sidecar_path",
]
