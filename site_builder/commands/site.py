"""The verbs that make and examine a site."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from site_builder import addresses
from site_builder.commands.common import HERE, Now, Site, progress_bar, report


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to make the site.")],
    demo: Annotated[bool, typer.Option("--demo", help="Add the exercise, a made-up flood.")] = False,
) -> None:
    """Start a site that builds at once."""
    from site_builder.setup.starter import init_site

    init_site(folder, demo)
    print(f"Made a site in {folder}. Next: kawaraban build --site {folder}")


def build(
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if any input is bad.")] = False,
    site: Site = HERE,
    now: Now = None,
) -> None:
    """Write output/. A bad input is named and left out."""
    from site_builder.build import Builder

    builder = Builder(site)
    with progress_bar() as progress:
        result = builder.build(now, progress=progress)
    faults = report(result.findings)
    warned = sum(each.standing.in_force for each in result.rivers)
    print(f"{len(result.rivers)} rivers, {warned} with a bulletin in force. ", end="")
    print(f"{result.files} files: {result.written} written, {result.removed} removed.")
    print(f"Open {(builder.site / 'output' / addresses.HOME).as_uri()}")
    raise typer.Exit(int(strict and faults > 0))


def check(site: Site = HERE, now: Now = None) -> None:
    """Report what a build would, writing nothing. Exits with 1 on any fault."""
    from site_builder.build import Builder

    with progress_bar() as progress:
        result = Builder(site, write=False).build(now, progress=progress)
    faults = report(result.findings)
    print(f"{faults or 'No'} fault{'s' * (faults != 1)} found. {len(result.rivers)} rivers, {result.files} files.")
    raise typer.Exit(int(faults > 0))


def import_(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Telegrams and JMA's code tables.")],
    site: Site = HERE,
) -> None:
    """Create or complete river files, keeping what an editor wrote."""
    from site_builder.setup.importing import import_files

    result = import_files(site, files)
    faults = report(result.findings)
    for verb, names in (("created", result.created), ("completed", result.completed)):
        print(*(f"{verb} {name}\n" for name in names), sep="", end="")
    print(f"{len(result.created)} created, {len(result.completed)} completed.")
    raise typer.Exit(int(faults > 0))


def inspect(file: Annotated[Path, typer.Argument(metavar="FILE", help="Any input file.")], site: Site = HERE) -> None:
    """Print how a file is read: a gauge file as CSV, any other as JSON."""
    from site_builder.setup.inspecting import inspect_file

    raise typer.Exit(int(report(inspect_file(site, file, sys.stdout)) > 0))


def serve(
    port: Annotated[int, typer.Option("--port", min=0, max=65535, help="0 takes any free port.")] = 8000,
    site: Site = HERE,
    now: Now = None,
) -> None:
    """Preview on loopback, with drafts, reloading on each save."""
    from site_builder.live.server import serve as run

    run(site, port, now, lambda url: print(f"Preview at {url} (Ctrl+C stops it)", flush=True))
