"""The command line: the verbs, and how an error reaches the terminal."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from site_builder import __version__
from site_builder.commands import closing, deliveries, doctor, drafting, publishing, site
from site_builder.commands.common import shown
from site_builder.commands.japanese_help import Verb, Verbs, run_in_japanese
from site_builder.commands.language import OPTION, CommandLanguage, choose, spoken
from site_builder.findings import InputError
from site_builder.messages import _, system_cause
from site_builder.publish.storage import DeployError

app = typer.Typer(
    cls=Verbs, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)
for verb in (
    *(site.init, site.build, site.check, site.import_, site.inspect, site.serve),
    *(
        publishing.watch,
        publishing.deploy,
        publishing.health,
        doctor.doctor,
        publishing.unfollow,
        publishing.forget_lost,
        closing.close,
        deliveries.deliveries,
    ),
    *(drafting.draft, drafting.issue, drafting.pdf),
):
    app.command(verb.__name__.rstrip("_").replace("_", "-"), cls=Verb)(verb)


def _version(asked: bool) -> None:
    if asked:
        print(f"kawaraban {__version__}")
        raise typer.Exit


@app.callback()
def options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
    language: Annotated[
        CommandLanguage | None, typer.Option(OPTION, help="The language of messages; by default the system's.")
    ] = None,
) -> None:
    """Turn Japan's river flood forecasts into a static site."""


def main() -> None:
    # A build keeps most of what it makes. Python's usual 700 had it spend a twelfth of its time looking for cycles.
    gc.set_threshold(50_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Programs read UTF-8. A terminal can show only its own encoding, which may be Shift_JIS.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")
    arguments = choose(sys.argv[1:])
    try:
        if spoken() is CommandLanguage.JA:
            sys.exit(run_in_japanese(app, arguments, "kawaraban"))
        app(arguments, prog_name="kawaraban")
    except (InputError, DeployError) as error:
        sys.exit(shown(error))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        refusal = _("{file}: {cause}.", file=error.filename, cause=system_cause(error))
        sys.exit(shown(refusal if error.filename else error))
