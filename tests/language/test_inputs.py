import pytest

from smoothint_sym.errors import SmoothintError
from smoothint_sym.language.inputs import comma_separated


@pytest.mark.parametrize(
    ("text", "items"),
    [
        ("1..1,000,000", ["1..1000000"]),
        ("1,000, 10,000", ["1000", "10000"]),
        ("10,100,1000", ["10", "100", "1000"]),
        ("1..10,100", ["1..10", "100"]),
        ("0,0.5,1", ["0", "0.5", "1"]),
        ("Li(2,1/3),Log[2,3]", ["Li(2,1/3)", "Log[2,3]"]),
    ],
)
def test_lists(text, items):
    assert comma_separated(text) == items


@pytest.mark.parametrize("text", ["1..1,500", "1,500,000", "1,500..2,000", "0,001", "0,05"])
def test_a_comma_that_may_be_part_of_a_number_is_refused(text):
    with pytest.raises(SmoothintError, match="ambiguous"):
        comma_separated(text)


def test_options_take_the_usual_spellings(cli):
    expected = cli("eval S 3 --digits 100 --format latex").out
    assert "0.1" + "6" * 98 + "7" in expected
    assert cli("eval S 3 --digits 1e2 --format tex").out == expected
    assert cli("eval S 3 --digits 1.5").is_refusal()


def test_the_first_index_is_an_option_or_part_of_a_pasted_sum(cli):
    assert cli("eval S 2 --exact --family 1/n! --first-index 0").out.strip() == "5/2"
    assert cli("eval S 2 --exact --family", r"\sum_{k=0}^\infty 1/k!").out.strip() == "5/2"
