import pytest
from django import forms
from django.core.exceptions import ValidationError

from portal.web import forms as own
from portal.workflow import questions
from tests.core.routes import ROUTES


def test_a_count_takes_the_spellings_of_a_file():
    field = own.form_field(questions.count("customers"))
    assert [field.clean(text) for text in ("1,500", " 1500.0 ", "1 500")] == [1500] * 3
    with pytest.raises(ValidationError, match="is not a whole number"):
        field.clean("1.5")


@pytest.mark.slow
def test_every_pages_numbers_and_dates_go_through_the_file_readers_parsers(world, urls, page):
    figures, ours = (forms.IntegerField, forms.DateField, forms.DateTimeField), own.__name__
    plain, seen = set(), 0
    for name, route in ROUTES.items():
        if route.served and not name.startswith("api:"):
            context = page(getattr(world, route.served)).get(urls[name]).context or {}
            for field in context["form"] if context.get("form") else ():
                if isinstance(field.field, figures) and not field.is_hidden:
                    seen += 1
                    plain |= set() if field.field.to_python.__module__ == ours else {(name, field.name)}
    assert seen > 50
    assert plain == set()
