"""Help and usage errors in Japanese. A verb's help is written in English, and is looked up where it is shown.

Typer has no hook for its own headings, so the page is laid out here from the commands' public attributes.
"""

import re
import shutil
import sys
from collections.abc import Iterator, Sequence
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from site_builder.commands.common import shown
from site_builder.commands.language import OPTION, CommandLanguage, spoken
from site_builder.messages import Message, _, foreign, recognised
from site_builder.sources.library_causes import VALUE_CAUSES

_USAGE_ERRORS = (
    foreign("Missing command."),
    foreign("Missing argument {name}."),
    foreign("Missing option {name}."),
    foreign("No such command {name}. Did you mean {guesses}?"),
    foreign("No such command {name}."),
    foreign("No such option: {name} (Possible options: {guesses})"),
    foreign("No such option: {name}"),
    foreign("Option {name} requires an argument."),
    foreign("Option {name} does not take a value."),
    foreign("Got unexpected extra argument(s) ({arguments})"),
)
_NOT_A_CHOICE = foreign("Value error, {value} is not one of {choices}.")
# A line may break anywhere but within a Latin word, after an opening bracket, or before closing punctuation.
_UNBREAKABLE = re.compile(r"[（「]*(?:[!-~]+|.)[。、）」ー]* *")
_Row = tuple[str, str]


class Verb(TyperCommand):
    def get_help(self, ctx: Any) -> str:
        return _page(self, ctx) if spoken() is CommandLanguage.JA else super().get_help(ctx)


class Verbs(TyperGroup):
    def get_help(self, ctx: Any) -> str:
        return _page(self, ctx) if spoken() is CommandLanguage.JA else super().get_help(ctx)


def run_in_japanese(app: typer.Typer, arguments: Sequence[str], program: str) -> int:
    """The exit status, as Typer would give it."""
    try:
        return int(app(arguments, prog_name=program, standalone_mode=False) or 0)
    except typer.Abort:
        print(shown(_("Aborted!")), file=sys.stderr)
        return 1
    except typer.TyperException as error:
        # With no arguments at all, the message is the help page.
        print(_usage_error(error) if arguments else error.message, file=sys.stderr)
        return error.exit_code


def _usage_error(error: typer.TyperException) -> str:
    if isinstance(error, typer.BadParameter) and error.message:
        cause = error.message
        if not isinstance(cause, Message):
            cause = recognised(cause, (*VALUE_CAUSES, _NOT_A_CHOICE))
        if error.param:
            cause = _("Invalid value for {name}: {cause}", name=_name(error.param), cause=cause)
    else:
        cause = recognised(error.format_message(), _USAGE_ERRORS)
    lines = [_("Error: {cause}", cause=cause)]
    if context := getattr(error, "ctx", None):
        lines.append(_("Try '{command} --help' for help.", command=context.command_path))
    return "\n".join(map(shown, lines))


def _page(command: Verb | Verbs, context: Any) -> str:
    arguments: list[_Row] = []
    options: list[_Row] = []
    for parameter in command.get_params(context):
        if not getattr(parameter, "hidden", False):
            rows = arguments if parameter.param_type_name == "argument" else options
            rows.append((_name(parameter), _description(parameter)))
    usage = [context.command_path, _("[OPTIONS]"), *(name for name, _text in arguments)]
    verbs: list[_Row] = []
    if isinstance(command, Verbs):
        usage.insert(1, _("COMMAND"))
        verbs = [(name, _japanese(verb.help)) for name, verb in command.commands.items() if not verb.hidden]
    lines = [" ".join(map(shown, [_("Usage:"), *usage])), "", *_wrapped(_japanese(command.help), "  ")]
    for heading, rows in ((_("Arguments:"), arguments), (_("Options:"), options), (_("Commands:"), verbs)):
        if rows:
            lines += ["", shown(heading)]
        widest = max((len(name) for name, _text in rows), default=0)
        for name, text in rows:
            lines += _wrapped(text, f"  {name:{widest}}  ")
    return "\n".join(lines)


def _name(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        return str(parameter.metavar or parameter.name.upper())
    name = ", ".join((*parameter.opts, *parameter.secondary_opts))
    if parameter.is_flag:
        return name
    return f"{name} {'|'.join(CommandLanguage) if name == OPTION else parameter.metavar or parameter.name.upper()}"


def _description(parameter: Any) -> str:
    text = _japanese(parameter.help)
    if parameter.required:
        return text + shown(_("[required]"))
    if parameter.default:
        return text + shown(_("[default: {value}]", value=parameter.default))
    return text


def _japanese(english: str | None) -> str:
    return shown(Message(catalogue_key(english or "")))


def catalogue_key(english: str) -> str:
    """A help text or a docstring as help.po has it: on one line, with its braces doubled."""
    return " ".join(english.split()).replace("{", "{{").replace("}", "}}")


def _wrapped(text: str, margin: str) -> Iterator[str]:
    """By the terminal's cells, of which a Japanese character takes two."""
    from rich.cells import cell_len

    width = min(shutil.get_terminal_size().columns, 100) - 2
    line = margin
    for piece in _UNBREAKABLE.findall(text):
        if cell_len(line + piece) > width and len(line) > len(margin):
            yield line.rstrip()
            line = " " * len(margin)
        line += piece
    yield line.rstrip()
