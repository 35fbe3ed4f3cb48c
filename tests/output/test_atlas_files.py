import pytest

from smoothint_sym import SmoothintError
from smoothint_sym.output.plots.atlas_rows import members_of

CLEAN = """rank,alpha,beta,gamma,admissible,relative_radius,converges,injective,tail_decay
1,0.25,1,1,true,0.001,true,true,|tail(N)| ~ 1/(2·N)
2,0.5,1,1,true,1e-05,true,true,|tail(N)| ~ 1/(2·N)
,2,,1,false,,false,,
"""


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("cp1252"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace(",", ";").replace(".", ",").replace("true", "WAHR").encode(),
        CLEAN.replace("\n1,", "\n1.0,").replace("true", "True").encode(),
        CLEAN.replace(",", ";").replace("0.25", "0,250").encode(),
        ("My atlas\n\n" + CLEAN.upper()).encode(),
    ],
    ids=["cp1252", "utf-16", "german", "pandas", "mixed marks", "title"],
)
def test_an_atlas_saved_again(content, tmp_path):
    (tmp_path / "a.csv").write_bytes(content)
    best, second, last = members_of(tmp_path / "a.csv")
    assert best == ({"alpha": 0.25, "beta": 1, "gamma": 1}, "best", -3)
    assert second[1:] == ("admissible", -5)
    assert last[:2] == ({"alpha": 2, "gamma": 1}, "diverges")


@pytest.mark.parametrize(
    ("old", "new", "naming"),
    [
        ("1e-05", "0", "line 3: an admissible"),
        ("false,,f", "x,,f", "line 4: 'x'"),
        ("rank", "r", "rank"),
    ],
)
def test_a_damaged_atlas_is_refused_with_the_cause(old, new, naming, tmp_path):
    (tmp_path / "a.csv").write_text(CLEAN.replace(old, new), "utf-8")
    with pytest.raises(SmoothintError, match=naming):
        members_of(tmp_path / "a.csv")
