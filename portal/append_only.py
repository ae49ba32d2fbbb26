"""Rows that are written once. A mistake is undone by another row."""

from typing import Any, ClassVar, Literal, NamedTuple, NoReturn, TypeVar

from django.db import models

Row = TypeVar("Row", bound=models.Model)


class Guard(NamedTuple):
    """A change that the database refuses. Each migration installs a model's `GUARDS` as triggers."""

    event: Literal["INSERT", "UPDATE", "DELETE", "TRUNCATE"]
    # SQL about the OLD or the NEW row.
    when: str = "TRUE"


class AppendOnlyError(Exception):
    def __init__(self, model: type[models.Model]) -> None:
        super().__init__(f"A saved {model._meta.verbose_name} cannot be changed or deleted.")


class AppendOnlyQuerySet(models.QuerySet[Row]):
    def update(self, **kwargs: Any) -> NoReturn:
        raise AppendOnlyError(self.model)

    def delete(self) -> NoReturn:
        raise AppendOnlyError(self.model)


class AppendOnly(models.Model):
    GUARDS: ClassVar[tuple[Guard, ...]] = (Guard("UPDATE"), Guard("DELETE"), Guard("TRUNCATE"))

    objects: ClassVar[Any] = AppendOnlyQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, **kwargs: Any) -> None:
        if not self._state.adding:
            raise AppendOnlyError(type(self))
        super().save(**{**kwargs, "force_insert": True})

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise AppendOnlyError(type(self))
