"""Saying what is being solved, to whoever shows progress. Without a listener it goes unheard."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

Listener = Callable[[str], None]

_listener: ContextVar[Listener] = ContextVar("listener", default=lambda _: None)


class Activity(NamedTuple):
    since_seconds: float
    """On the monotonic clock of the process that shows it."""
    text: str


def announce(text: str) -> None:
    _listener.get()(text)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def announcing_for(name: str) -> Iterator[None]:
    """Adds `name` to all that is announced in the block."""
    outer = _listener.get()
    with listening(lambda text: outer(_named(text, name))):
        yield


def announce_oldest(activities: Mapping[str, Activity]) -> None:
    """Of work that runs side by side, by name, the piece that has lasted longest says most."""
    if activities:
        name = min(activities, key=activities.__getitem__)
        announce(_named(activities[name].text, name))


def _named(text: str, name: str) -> str:
    return f"{text} ({name})"
