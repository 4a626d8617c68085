"""Reading YAML into plain data, with the line of every key."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_origin

import yaml

from scheduler.schema.base import Place
from simulator.config.loading.draft import Draft, LocatedProblem
from simulator.config.loading.problems import as_input_error
from simulator.config.loading.scalars import read_scalar
from simulator.config.loading.schema import type_at
from simulator.errors import InputError

MAX_BYTES = 5_000_000
MAX_VALUES = 300_000
MAX_DEPTH = 20


class Unreadable(Exception):
    """Text that cannot be turned into data at all."""

    def __init__(self, line: int, text: str) -> None:
        super().__init__(text)
        self.line = line


def read_document(path: Path, label: str) -> Draft:
    """`label` names the file in messages."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{label} cannot be read ({error.strerror}); give the path of a YAML file") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"{label} is over {MAX_BYTES / 1e6:g} MB; move long series into files of their own")
    try:
        data, draft = parse(decode(content), (), path.absolute().parent)
        if not isinstance(data, dict):
            raise Unreadable(1, "holds no `key: value` lines; `morrow init` writes a starter file")
    except Unreadable as error:
        raise as_input_error(label, [LocatedProblem(error.line, (), str(error))]) from None
    return Draft(data, draft.origins, draft.problems)


def parse(text: str, place: Place, folder: Path) -> tuple[Any, Draft]:
    """The value that `text` gives for `place`, and a draft with its lines and its repeated keys."""
    builder = _Builder(folder)
    try:
        node = yaml.compose(text, Loader=yaml.BaseLoader)
        return None if node is None else builder.build(node, place), builder.draft
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise Unreadable(line, "has a control character; remove it, and save the file as UTF-8") from None
    except RecursionError:
        raise Unreadable(1, "is nested too deeply; check the brackets and aliases") from None


def decode(content: bytes) -> str:
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise Unreadable(line, "has a character in an unknown encoding; save the file as UTF-8") from None


def _syntax_error(error: yaml.MarkedYAMLError, text: str) -> Unreadable:
    line = error.problem_mark.line + 1 if error.problem_mark else 1
    if "'\\t'" in str(error.problem):
        return Unreadable(line, "has a tab, which YAML does not allow here; use spaces")
    for near, content in enumerate(text.splitlines()[:line], start=1):
        if "\N{NO-BREAK SPACE}" in content.partition("#")[0]:
            return Unreadable(near, "has a no-break space, as pasted text often does; type a plain space")
    begun = f" {error.context} from line {error.context_mark.line + 1}," if error.context and error.context_mark else ""
    return Unreadable(line, f"not valid YAML:{begun} {error.problem}; check the indentation, brackets and quotes")


def _line(node: yaml.Node) -> int:
    return node.start_mark.line + 1


class _Builder:
    """Gives every use of an alias its own copy, so that an override changes one place only."""

    def __init__(self, folder: Path) -> None:
        self.draft = Draft()
        self._folder = folder
        self._values = 0

    def build(self, node: yaml.Node, place: Place) -> Any:
        self._count(node)
        if len(place) > MAX_DEPTH:
            raise Unreadable(_line(node), "is nested too deeply; check the brackets and aliases")
        self.draft.origins.setdefault(place, _line(node))
        if isinstance(node, yaml.ScalarNode):
            value = read_scalar(node, place, self._folder)
            # `perfect:` alone is a policy with its defaults.
            return {} if value is None and get_origin(type_at(place[:-1])) is Mapping else value
        if isinstance(node, yaml.SequenceNode):
            return [self.build(item, (*place, index)) for index, item in enumerate(node.value)]
        section = {}
        for key, (line, child) in self._entries(node, place).items():
            self.draft.origins[(*place, key)] = line
            section[key] = self.build(child, (*place, key))
        return section

    def _entries(self, node: yaml.Node, place: Place) -> dict[str, tuple[int, yaml.Node]]:
        """A mapping's own keys, over those that it merges in with `<<`."""
        if not isinstance(node, yaml.MappingNode):
            raise Unreadable(_line(node), "`<<` can only merge in a section of keys; check the alias")
        own: dict[str, tuple[int, yaml.Node]] = {}
        merged: dict[str, tuple[int, yaml.Node]] = {}
        for key, child in node.value:
            self._count(key)
            if not isinstance(key, yaml.ScalarNode):
                raise Unreadable(_line(key), "has a list or section in place of a key; check the brackets")
            if key.value == "<<":
                for source in child.value if isinstance(child, yaml.SequenceNode) else [child]:
                    merged = self._entries(source, place) | merged
            elif key.value in own:
                text = f"is already given on line {own[key.value][0]}; keep one of the two"
                self.draft.problems.append(LocatedProblem(_line(key), (*place, key.value), text))
            else:
                own[key.value] = _line(key), child
        return merged | own

    def _count(self, node: yaml.Node) -> None:
        self._values += 1
        if self._values > MAX_VALUES:
            raise Unreadable(_line(node), f"expands to over {MAX_VALUES:,} values; move long series into files")
