import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from smoothint_sym import SmoothintError
from smoothint_sym.tabular import read_table
from smoothint_sym.tabular.numerals import notation_of


def read(text):
    return read_table(io.StringIO(text), ["N", "S"])


def numbers(text):
    sheet = read(text)
    cells = sheet.columns[-1].cells
    return [str(notation_of(sheet, cells).read(cell)) for cell in cells]


@pytest.mark.parametrize(
    ("cell", "plain"),
    [
        (r"$-2.50 \times 10^{-3}$", "-2.50e-3"),
        (r"\(2{,}50\cdot10^{3}\)", "2.50e3"),
        (r"$-$\textbf{0.50}", "-0.50"),
        (r"\num{1.5e-7}", "1.5e-7"),
        (r"$0.029\,190\,3\ldots$", "0.0291903"),
        (r"$-\dfrac{91}{960}$", "-91/960"),
        (r"$\frac12$", "1/2"),
        (r"1{,}234{,}567", "1234567"),
        (r"\textcolor{red}{0.25}", "0.25"),
        (r"\multicolumn{1}{r|}{0.25}", "0.25"),
        ("−2.5 × 10⁻¹²", "-2.5e-12"),
        ("2.5*^-3", "2.5e-3"),
        ("2.5 E-3", "2.5e-3"),
        ("0.02919 03763 2", "0.02919037632"),
        ("1.234,5", "1234.5"),
        ("1'234.5", "1234.5"),
        ("10^{-3}", "1e-3"),
    ],
)
def test_numbers_as_they_are_printed(cell, plain):
    assert numbers(rf"N & S \\ 1 & {cell} \\") == [plain]


@pytest.mark.parametrize(
    "cell", [r"1\frac{1}{2}", r"0.\overline{3}", "0.25^{2}", "0.25(3)", "1/0", "1.2.3", r"25\%"]
)
def test_what_would_change_its_value_without_the_markup_is_refused(cell):
    with pytest.raises(SmoothintError, match="line 2"):
        numbers(f"N & S \\\\\n 1 & {cell} \\\\")


def test_a_tabular_in_a_document_keeps_its_line_numbers():
    sheet = read(
        r"""Some prose with 3 & 4 in it. % \begin{tabular}{c}
        \begin{longtable}[c]{@{}r p{2cm}@{}}
        \caption{Sums, 1 to 3}\label{t}\\ \toprule
        $N$ & $S$ \\ \midrule \endfirsthead
        $N$ & $S$ \\ \cmidrule(lr){1-2} \endhead
        \multicolumn{2}{r}{continued} \\ \endfoot
        1 & 0.5 \\[2pt] % 2 & 9 \\
        $\vdots$ & $\vdots$ \\
        3 &
          0.25
        \end{longtable} 7 & 8 \\"""
    )
    assert [column.heading for column in sheet.columns] == ["N", "S"]
    assert sheet.columns[1].cells == [("line 7", "0.5"), ("line 9", "0.25")]


@pytest.mark.parametrize(
    "text",
    [
        "# Sums\n\nWe found 2 values.\n\nN | S\n:-|--:\n1 | **0.5**\n2 | `0.25`\n\nSee 3, 4.\n",
        "+---+------+\n| N | S |\n+---+------+\n| 1 | 0.5 |\n| 2 | 0.25 |\n+---+------+\n",
        "#A000001, from 1 to 2\n# by hand\n1 0.5\n2 0.25\n\n",
        "```csv\nN,S\n1,0.5\n2,0.25\n```\n",
        "// saved by hand\n[0.5, 0.25]",
        "<p>3</p><table><tr><th>N<th>S<tr><td>1<td><b>0.5</b><tr><td>2<td>0.25</table>",
    ],
)
def test_a_table_among_other_text(text):
    assert numbers(text) == ["0.5", "0.25"]


@pytest.mark.parametrize(
    ("text", "naming"),
    [
        ("\\begin{tabular}{c}1\\end{tabular}\n" * 2, "lines 1 and 2"),
        ("|N|S|\n|-|-|\n|1|2|\n\n" * 2, "lines 1 and 5"),
        (r"\begin{tabular}{rr@{.}l} 1 & 0 & 5 \end{tabular}", "splits its numbers"),
        ("[" * 10**5, "JSON"),
        ("N,S\n1,0.5\0\n2,0.25", "not text"),
    ],
    ids=["tabulars", "markdown", "split", "nested", "nul"],
)
def test_refusals(text, naming):
    with pytest.raises(SmoothintError, match=naming):
        read(text)


PIECES = r"""N S 1 0 0.5 1,5 , ; | - --- & \\ { } [ ] " : # $ … \begin{tabular}{c}
    \multicolumn{0}{c} <table> <tr> <td> <![ "rows" null""".split()  # noqa: SIM905


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*PIECES, " ", "\n", "\n", "\t"]), max_size=14))
def test_any_text_gives_even_columns_or_a_refusal(pieces):
    try:
        sheet = read("".join(pieces))
    except SmoothintError as error:
        assert "\n" not in str(error)
    else:
        (height,) = {len(column.cells) for column in sheet.columns}
        assert height > 0


def test_html_with_marked_sections():
    assert numbers("<table><![foo]><tr><td>S<tr><td><![if x]>0.5<![endif]></table><![") == ["0.5"]


@pytest.mark.parametrize("row", ["Total,0.06", "MEAN:,0.06,x", "Grand total,0.06", ",0.06,Sum"])
def test_a_summary_row_is_not_decoded(cli, tmp_path, row):
    (path := tmp_path / "runs.csv").write_text(f"run,i,x\nA,0.0292\nB,-0.0836,max\n{row}\n")
    outcome = cli("decode --input", path)
    assert outcome.out.split() == ["8", "3"]
    assert "line 4 was skipped as a summary" in outcome.err
