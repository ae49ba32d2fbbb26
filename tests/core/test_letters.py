from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

import pytest
from pypdf import PdfReader

from portal.workflow.letters import Letter, letter_pdf

NAMES = ["Łódź Énergie", "Ενέργεια Αιγαίου", "Южная энергия", "Điện lực Việt"]


def letter_to(name):
    return letter_pdf(Letter(f"Award to {name}"), f"{name} owes −$5.00")


@pytest.mark.parametrize("name", NAMES)
def test_a_name_is_printed_as_it_is_written(name):
    text = PdfReader(BytesIO(letter_to(name))).pages[0].extract_text()
    assert text.splitlines()[1:] == [f"Award to {name}", f"{name} owes -$5.00"]


def test_letters_written_at_once_are_the_same_as_one_by_one():
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(letter_to, NAMES * 6)) == [letter_to(name) for name in NAMES] * 6
