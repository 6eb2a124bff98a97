"""Reading YAML as settings, with errors that give the line.

Values are taken from their text, not from YAML's guesses, by which ``010`` is 8 and ``1:30`` is 90.
"""

import codecs
import contextlib
import re
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import TypeVar

import yaml

from catalog.request import one_of, whole_number
from catalog_builder.grid import Numbers

_Value = TypeVar("_Value")

_RANGE = re.compile(r"(\d+)(?:\s*\.\.\s*(\d+)(?:\s+by\s+(\d+))?)?")


class ParamsError(ValueError):
    """A mistake in a parameter file, with its place."""


def whole(name: str, text: str, *, least: int = 1, most: int | None = None) -> int:
    """The whole number that ``text`` spells."""
    value = int(text) if re.fullmatch(r"-?\d+", text) else text
    return whole_number(name, value, least=least, most=most)


def span(name: str, text: str, *, most: int) -> range:
    """A number, or a range with both its ends.

    >>> [list(span("n", text, most=100)) for text in ("7", "3..5", "20..60 by 20")]
    [[7], [3, 4, 5], [20, 40, 60]]
    """
    if not (found := _RANGE.fullmatch(text.strip())):
        raise ValueError(
            f"{name} must be a whole number or a range, as in 33, 8..65 or 20..100 by 20; "
            f"got {name}={text!r}"
        )
    first, last = (whole(name, end, most=most) for end in (found[1], found[2] or found[1]))
    if last < first:
        raise ValueError(f"the range {text} of {name} runs backwards; write {last}..{first}")
    return range(first, last + 1, whole("a range's step", found[3] or "1"))


class Node:
    """A part of a YAML file."""

    def __init__(self, path: Path, node: yaml.Node, name: str) -> None:
        self.path, self.node, self.name = path, node, name

    @classmethod
    def read(cls, path: Path) -> "Node":
        data = path.read_bytes()
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        # Settings are ASCII, so a comment in a legacy code page does no harm.
        text = data.decode("utf-16" if wide else "utf-8-sig", errors="replace")
        try:
            root = yaml.compose(text.replace("\xa0", " ").expandtabs(), yaml.SafeLoader)
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            hint = "; indent with spaces, not tabs" if "\t" in text else ""
            problem = f"this is not YAML: {error.problem}{hint}"
            raise ParamsError(f"{path}, line {line}: {problem}") from None
        except (yaml.YAMLError, RecursionError):
            raise ParamsError(f"{path} is not YAML text; save it as UTF-8") from None
        if root is None:
            raise ParamsError(f"{path} is empty; it needs seed, grid and methods")
        return cls(path, root, "the file")

    @property
    def blank(self) -> bool:
        return self.node.tag.endswith(":null")

    def error(self, message: object) -> ParamsError:
        return ParamsError(f"{self.path}, line {self.node.start_mark.line + 1}: {message}")

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """Give this node's place to an error that has none."""
        try:
            yield
        except ParamsError:
            raise
        except (TypeError, ValueError) as error:
            raise self.error(error) from None

    def fields(
        self, allowed: Collection[str], required: Collection[str] = (), *, noun: str = "setting"
    ) -> dict[str, "Node"]:
        """A mapping's values by name. A blank is an empty mapping."""
        if not (self.blank or isinstance(self.node, yaml.MappingNode)):
            raise self.error(f"{self.name} must hold `name: value` for {', '.join(allowed)}")
        found: dict[str, Node] = {}
        for key_node, value in () if self.blank else self.node.value:
            key = Node(self.path, key_node, noun)
            name = key.value(lambda text: one_of(noun, text, allowed))
            if name in found:
                raise key.error(f"{name} is given twice; keep one")
            found[name] = Node(self.path, value, name)
        if missing := [name for name in required if name not in found]:
            raise self.error(f"{self.name} needs {' and '.join(missing)}")
        return found

    def items(self) -> list["Node"]:
        """A list's items. Anything else is a list of one."""
        if self.blank:
            raise self.error(f"{self.name} is blank; fill it or leave it out")
        if not isinstance(self.node, yaml.SequenceNode):
            return [self]
        if not self.node.value:
            raise self.error(f"{self.name} is an empty list; fill it or leave it out")
        return [Node(self.path, item, self.name) for item in self.node.value]

    def value(self, parse: Callable[[str], _Value]) -> _Value:
        """A single value, as ``parse`` reads its text."""
        if not isinstance(self.node, yaml.ScalarNode):
            raise self.error(f"expected a single value for {self.name}")
        with self.blamed():
            return parse(self.node.value.strip())

    def values(self, parse: Callable[[str], _Value]) -> tuple[_Value, ...]:
        """A value or a list of them, without repeats."""
        return tuple(dict.fromkeys(item.value(parse) for item in self.items()))

    def whole(self, *, least: int = 1, most: int | None = None) -> int:
        return self.value(lambda text: whole(self.name, text, least=least, most=most))

    def numbers(self, *, most: int) -> Numbers:
        """A number, a range, or a list of those."""
        return Numbers(self.values(lambda text: span(self.name, text, most=most)))
