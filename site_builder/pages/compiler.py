"""Jinja, made to compile each template once and to spend less on each expression. A cold build evaluates millions."""

import re
from collections.abc import Iterator, MutableMapping
from keyword import iskeyword
from types import CodeType
from typing import Any

from jinja2 import BytecodeCache, Environment, nodes
from jinja2.bccache import Bucket
from jinja2.compiler import CodeGenerator, Frame
from jinja2.ext import Extension
from jinja2.lexer import Token, TokenStream
from markupsafe import Markup, escape

from site_builder.bundled import THEME


def escaped(value: object) -> str:
    """What markupsafe.escape gives, without wrapping in Markup what is about to be joined anyway."""
    if type(value) is Markup:
        return value
    if type(value) is int:
        return str(value)
    if type(value) is str:
        special = "&" in value or "<" in value or ">" in value or '"' in value or "'" in value
        return escape(value) if special else value
    return escape(value)


class _Generator(CodeGenerator):
    def visit_Template(self, node: nodes.Template, frame: Frame | None = None) -> None:
        super().visit_Template(node, frame)
        self.writeline(f"from {__name__} import escaped as escape")

    def _output_child_pre(self, node: nodes.Expr, frame: Frame, finalize: Any) -> None:
        """Most values are Markup or whole numbers, and seeing that in line spares a call."""
        if self._bundled:
            self.write("(value if type(value := ")
        else:
            super()._output_child_pre(node, frame, finalize)

    def _output_child_post(self, node: nodes.Expr, frame: Frame, finalize: Any) -> None:
        if self._bundled:
            self.write(") is Markup else f'{value}' if type(value) is int else escape(value))")
        else:
            super()._output_child_post(node, frame, finalize)

    @property
    def _bundled(self) -> bool:
        """A site's own templates keep Jinja's wider, slower look-ups and calls."""
        return (self.filename or "").startswith(str(THEME))

    def visit_Getattr(self, node: nodes.Getattr, frame: Frame) -> None:
        of_blocks = isinstance(node.node, nodes.Name) and node.node.name == "self"
        if not self._bundled or of_blocks or iskeyword(node.attr):
            super().visit_Getattr(node, frame)
            return
        self.visit(node.node, frame)
        self.write(f".{node.attr}")

    def visit_Call(self, node: nodes.Call, frame: Frame, forward_caller: bool = False) -> None:
        if not self._bundled or forward_caller or node.kwargs or node.dyn_args or node.dyn_kwargs:
            super().visit_Call(node, frame, forward_caller=forward_caller)
            return
        self.visit(node.node, frame)
        self.write("(")
        for argument in node.args:
            self.visit(argument, frame)
            self.write(",")
        self.write(")")


class QuickEnvironment(Environment):
    code_generator_class = _Generator

    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        # A plain dict, since it is copied for every page and every import.
        return {**self.globals, **(d or {})}


class Unindent(Extension):
    """Drops the line breaks between tags as a template compiles, which keeps the line numbers of errors true."""

    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        for token in stream:
            if token.type == "data":
                token = Token(token.lineno, "data", re.sub(r"(?:^|(?<=>))\n\s*|\n\s*(?=<|$)", "", token.value))
            yield token


class Compiled(BytecodeCache):
    """Shares a template's code among languages and builds."""

    def __init__(self) -> None:
        self._codes: dict[str, tuple[str, CodeType | None]] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        checksum, code = self._codes.get(bucket.key, ("", None))
        bucket.code = code if checksum == bucket.checksum else None

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._codes[bucket.key] = bucket.checksum, bucket.code
