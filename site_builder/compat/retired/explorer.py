"""Where Plotly keeps its script, which a build now takes from `plotly.offline.get_plotlyjs`."""

from importlib.resources import files
from pathlib import Path


def plotly_script() -> Path:
    return Path(str(files("plotly") / "package_data" / "plotly.min.js"))
