"""Small facts that many rows of a page ask for, such as the holidays."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

_answers: ContextVar[dict[Hashable, Any]] = ContextVar("answers")


@contextmanager
def only_reading() -> Iterator[None]:
    outer = _answers.set({})
    try:
        yield
    finally:
        _answers.reset(outer)


def once_a_page(read: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """Callers in `only_reading`, as in a GET request, share the answer, so must not alter it. Others read it anew."""

    @wraps(read)
    def remembered(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Answer:
        answers, key = _answers.get({}), (read, args, *kwargs.items())
        if key not in answers:
            answers[key] = read(*args, **kwargs)
        answer: Answer = answers[key]
        return answer

    return remembered
