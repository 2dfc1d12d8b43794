"""The verbs that make and examine a site."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from site_builder import addresses
from site_builder.commands.common import HERE, Now, Site, progress_bar, report, say, shown
from site_builder.commands.language import spoken
from site_builder.messages import _, joined, listed


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to make the site.")],
    demo: Annotated[bool, typer.Option("--demo", help="Add the exercise, a made-up flood.")] = False,
    place: Annotated[
        str | None,
        typer.Option("--for", metavar="PLACE", help="A municipality, a prefecture or 全国, by name or code."),
    ] = None,
) -> None:
    """Start a site that builds at once."""
    from site_builder.setup.choosing import choose_place
    from site_builder.setup.launcher import STEM
    from site_builder.setup.starter import init_site

    if place is None:
        init_site(folder, demo, language=spoken())
        say(_("Made a site in {folder}. Next: kawaraban build --site {folder}", folder=folder))
        return
    if demo:
        raise typer.BadParameter(shown(_("--demo has places of its own, so it cannot go with --for.")))
    chosen = choose_place(place)
    init_site(folder, demo, chosen, spoken())
    say(
        _(
            "Made a site for {place} in {folder}. Next: kawaraban import --from-jma --site {folder}",
            place=chosen.full_name,
            folder=folder,
        ),
        _("Or do that and the rest on screens: open {launcher} in that folder.", launcher=STEM),
    )


def build(
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if any input is bad.")] = False,
    site: Site = HERE,
    now: Now = None,
) -> None:
    """Write output/. A bad input is named and left out."""
    from site_builder.build import Builder
    from site_builder.feed.misdated import record_after_a_build_by_hand

    builder = Builder(site)
    with progress_bar() as progress:
        result = builder.build(now, progress=progress)
    record_after_a_build_by_hand(builder.site, result.findings, now)
    faults = report(result.findings)
    warned = sum(each.standing.in_force for each in result.rivers)
    rivers = _("{rivers} rivers, {warned} with a bulletin in force.", rivers=len(result.rivers), warned=warned)
    files = _(
        "{files} files: {written} written, {removed} removed.",
        files=result.files,
        written=result.written,
        removed=result.removed,
    )
    counts = [rivers, files]
    if result.warned_towns is not None:
        counts.insert(1, _("Municipalities under a weather warning: {count}.", count=result.warned_towns))
    say(joined(counts), _("Open {url}", url=(builder.site / "output" / addresses.HOME).as_uri()))
    raise typer.Exit(int(strict and faults > 0))


def check(site: Site = HERE, now: Now = None) -> None:
    """Report what a build would, writing nothing. Exits with 1 on any fault."""
    from site_builder.build import Builder
    from site_builder.delivery.usable_recipients import recipient_findings

    with progress_bar() as progress:
        result = Builder(site, write=False).build(now, progress=progress)
    faults = report([*result.findings, *recipient_findings(site, result)])
    say(
        joined([_count_of(faults), _("{rivers} rivers, {files} files.", rivers=len(result.rivers), files=result.files)])
    )
    raise typer.Exit(int(faults > 0))


def _count_of(faults: int) -> str:
    if faults == 0:
        return _("No faults found.")
    return _("1 fault found.") if faults == 1 else _("{count} faults found.", count=faults)


def import_(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="FILE...", help="Telegrams, JMA's tables and river lines, and lists of shelters."),
    ] = None,
    site: Site = HERE,
    from_jma: Annotated[bool, typer.Option("--from-jma", help="Download JMA's river table and river lines.")] = False,
    mirror: Annotated[
        str, typer.Option("--mirror", metavar="URL", help="With a download: a server that has the agency's paths.")
    ] = "",
    shelters: Annotated[bool, typer.Option("--shelters", help="Download GSI's lists of shelters.")] = False,
) -> None:
    """Learn which rivers reach which towns, or create or complete river files, keeping what an editor wrote."""
    from site_builder.setup.gsi_downloads import GSI, import_from_gsi
    from site_builder.setup.importing import import_files
    from site_builder.setup.jma_downloads import JMA, import_from_jma

    if shelters and (files or from_jma):
        raise typer.BadParameter(shown(_("--shelters goes with neither files nor --from-jma.")))
    if bool(files) == from_jma and not shelters:
        raise typer.BadParameter(shown(_("name the files to import, or give --from-jma, but not both.")))
    if mirror and files:
        raise typer.BadParameter(shown(_("--mirror needs --from-jma or --shelters.")))
    if files:
        result = import_files(site, files)
    elif shelters:
        result = import_from_gsi(site, mirror or GSI, say)
    else:
        result = import_from_jma(site, mirror or JMA, say)
    faults = report(result.findings)
    lines = [_("created {file}", file=name) for name in _worth_naming(result.created)]
    lines += [_("completed {file}", file=name) for name in result.completed]
    lines += [_("renewed {file}", file=name) for name in _worth_naming(result.renewed)]
    counts = [_("{count} created", count=len(result.created)), _("{count} completed", count=len(result.completed))]
    if result.renewed:
        counts.append(_("{count} renewed", count=len(result.renewed)))
    say(*result.shelter_news, *lines, _("{counts}.", counts=listed(counts)))
    raise typer.Exit(int(faults > 0))


def _worth_naming(files: list[str]) -> list[str]:
    """The nation's shelters make a file for each of 1,700 municipalities."""
    from site_builder.sources.shelters import town_of_file

    others = [name for name in files if not town_of_file(name)]
    return files if len(files) - len(others) <= 10 else others


def inspect(file: Annotated[Path, typer.Argument(metavar="FILE", help="Any input file.")], site: Site = HERE) -> None:
    """Print how a file is read: a gauge file as CSV, any other as JSON."""
    from site_builder.setup.inspecting import inspect_file

    raise typer.Exit(int(report(inspect_file(site, file, sys.stdout)) > 0))


def serve(
    port: Annotated[int, typer.Option("--port", min=0, max=65535, help="0 takes any free port.")] = 8000,
    site: Site = HERE,
    now: Now = None,
    open_desk: Annotated[bool, typer.Option("--open", help="Open the editor's desk in a browser.")] = False,
) -> None:
    """Preview on loopback, with drafts, reloading on each save."""
    from site_builder.web.open_browser import desk_url, serve_and_open
    from site_builder.web.server import serve as serve_only

    def announce(url: str) -> None:
        say(_("Preview at {url} (Ctrl+C stops it)", url=url), _("Editor's desk at {url}", url=desk_url(url)))

    run = serve_and_open if open_desk else serve_only
    run(site, port, now, announce)
