"""Moved to site_builder.showcase.exercise."""

import sys
from pathlib import Path

from site_builder.showcase.exercise import EXERCISE_FOLDER, Script, Wave, write_exercise

__all__ = ["EXERCISE_FOLDER", "Script", "Wave", "write_exercise"]

if __name__ == "__main__":
    write_exercise(Path(sys.argv[1]))
