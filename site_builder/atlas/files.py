"""The atlas's data files."""

import gzip
import json
from pathlib import Path
from typing import Any

DATA = Path(__file__).resolve().parent / "data"
NAMES = "names.json"
POSTAL = "postal.json.gz"
# Outlines are whole numbers of steps. A step is about 50 metres.
STEPS_A_DEGREE = 2000


def read(name: str) -> Any:
    data = (DATA / name).read_bytes()
    return json.loads(gzip.decompress(data) if name.endswith(".gz") else data)
