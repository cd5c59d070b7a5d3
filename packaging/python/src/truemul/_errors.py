"""Each failure is a `truemul.Error`, and also the built-in exception that Python has for its kind."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

CPP_ADVICE = r"name a concrete result type( T|, such as sql_decimal<38, 6>)?"


class Error(Exception):
    """`kind` is "overflow", "bad_argument" and so on, and `row` the first failing row or None."""

    def __init__(self, message: str, kind: str = "bad_argument", row: int | None = None) -> None:
        super().__init__(message)
        self.kind = kind
        self.row = row


class Overflow(Error, OverflowError):
    """A result does not fit its type."""


class DivisionByZero(Error, ZeroDivisionError):
    """A row has a zero divisor."""


class NoMemory(Error, MemoryError):
    """An allocation failed, and nothing has changed."""


class BadValue(Error, ValueError):
    """A text, an option or a value cannot be used."""


class BadType(Error, TypeError):
    """An argument is not of a kind that the call takes."""


def error_of(message: bytes, kind: str, row: int | None) -> Error:
    """The exception for one of the C++ library's."""
    kinds: dict[str, type[Error]] = {"overflow": Overflow, "division_by_zero": DivisionByZero, "no_memory": NoMemory}
    text = re.sub(
        CPP_ADVICE, "name the result's type, as in Options(result_format='d:38,6')", message.decode(errors="replace")
    )
    return kinds.get(kind, BadValue)(text, kind, row)


def bad_type(what: str, allowed: str, given: object) -> BadType:
    return BadType(f"{what} must be {allowed}, not {type(given).__name__}")


@contextmanager
def from_row(first: int) -> Iterator[None]:
    """Counts an error's row from the start of a column, where a batch starts at row `first`."""
    try:
        yield
    except Error as error:
        if error.row is None:
            raise
        row = first + error.row
        raise type(error)(f"{str(error).rpartition(' at row ')[0]} at row {row}", error.kind, row) from None
