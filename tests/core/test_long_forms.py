import pytest
from django import forms
from pytest_django.asserts import assertHTMLEqual

from portal.web.forms import NumberField
from portal.web.templatetags.long_forms import cell_field


class CellForm(forms.Form):
    hide_optional = True
    mw = NumberField(label="<June>", help_text='At most "5" & no more', decimal_places=3, required=False)


@pytest.mark.parametrize("typed", [None, {"mw": ""}, {"mw": "1.5"}, {"mw": '"><b>'}])
def test_a_cell_looks_like_any_other_field(typed):
    field = CellForm(typed)["mw"]
    assertHTMLEqual(cell_field(field), field.as_field_group())
