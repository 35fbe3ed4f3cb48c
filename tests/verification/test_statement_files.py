"""Files of statements."""

import io
import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest

import smoothint_sym as si
from smoothint_sym.cli.main import run
from smoothint_sym.parallel import process_pool
from smoothint_sym.verification.statement_files import check as module
from smoothint_sym.verification.statement_files.check import check_file
from smoothint_sym.verification.statement_files.lines import read_line

LEMMAS = r"""# The lemmas of a paper
abs(S(N)) < 1/(2*N) for N ≥ 4
Lemma 2.1: S(N) < 2 --family 1/n^2   # Basel
tail(N) < 1/(N+C) --family \frac{1}{n^2} --best C --digits 3
% H(2) = 3/2
--family 1/n
S(N) < 3/2
S(N) <<= 1
S(N) < sqrt(N) --find-start
"""


def checked(text, *arguments, **defaults):
    return check_file(io.StringIO(text), *arguments, **defaults)


def test_each_line_has_its_own_verdict():
    found = checked(LEMMAS)
    assert [(line.line, line.verdict) for line in found] == [
        *[(2, "proved"), (3, "proved"), (4, "proved")],
        *[(7, "refuted"), (8, "error"), (9, "proved")],
    ]
    assert (found[1].label, str(found[2].result.best.value)) == ("Lemma 2.1", "0.500")
    assert (found[3].result.counterexample, found[5].result.start) == (2, 7)
    assert (found.verdict, bool(found)) == ("error", False)
    assert found.latex().count(r"\paragraph") == 6


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_as_windows_saves_it(encoding):
    data = LEMMAS.replace("\n", "\r\n").encode(encoding)
    assert check_file(io.BytesIO(data)).to_dict() == checked(LEMMAS).to_dict()


@pytest.mark.parametrize(
    "text",
    [
        "S(N) < 2 for N >= 2 --family 1/n^p --param p=2",
        'smoothint check "S(N) < 2 for N >= 2" --family "1/n^p" --param "p=2"',
        "(3): S(N) < 2 --param p = 2 --family=1/n^p, for N >= 2",
        "“S(N) < 2 for N >= 2” —family ‘1/n^p’ —param p=2",
    ],
)
def test_ways_to_write_one_line(text):
    line = read_line(text)
    assert line.statement == "S(N) < 2 for N >= 2"
    assert (line.options, line.parameters) == ({"family": "1/n^p"}, {"p": "2"})


def test_a_line_overrides_the_defaults():
    text = """S(N) < 2
        S(N) < 2 for N >= 3
        for all N >= 4: S(N) < 2 --param p=3
        S(N) < C --from 2 --family 2/n^p
        S(N) < 3 --family 1/n! --first-index 0"""
    found = [x.result for x in checked(text, si.family("1/n^p", p=2), start=10, best="C")]
    assert [result.start for result in found] == [10, 3, 4, 2, 10]
    assert [result.values.get("p") for result in found] == ["2", "2", "3", "2", None]
    assert [result.best and result.best.exact for result in found][2:4] == [None, "pi^2/3"]
    assert found[4].to_dict()["first_index"] == 0


def test_lines_under_bad_options_are_not_checked_with_other_ones():
    found = checked("--famly 1/n\nS(N) < 1\n--family paper\nS(N) < 1")
    assert [line.verdict for line in found] == ["error", "error", "proved"]
    assert "did you mean --family?" in found[0].error


def test_a_defect_on_one_line_loses_no_other(monkeypatch):
    def check(statement, **settings):
        return 1 / 0 if "2" in statement else si.check(statement, **settings)

    monkeypatch.setattr(module, "check", check)
    assert [line.verdict for line in checked("S(N) < 2\nS(N) < 1")] == ["defect", "proved"]


PROVED, REFUTED, UNDECIDED = "S(N) < 1", "S(N) < 0", "S(N) < sin(C) --best C"


@pytest.mark.parametrize(
    ("lines", "status"),
    [
        ([PROVED], 0),
        ([UNDECIDED, PROVED], 3),
        ([UNDECIDED, REFUTED, PROVED], 1),
        (["S(N) <", REFUTED], 2),
    ],
)
def test_the_status_is_the_worst(lines, status, tmp_path, capsys):
    (path := tmp_path / "lemmas.txt").write_text("\n".join(lines))
    assert run(["check", "--file", str(path), "--format", "json"]) == status
    assert len(json.loads(capsys.readouterr().out)["results"]) == len(lines)


def test_an_empty_file_passes_nothing_and_a_file_is_not_overwritten(tmp_path, capsys):
    (path := tmp_path / "lemmas.txt").write_text("# none yet")
    assert run(["check", "--file", str(path)]) == 2
    assert "no statement" in capsys.readouterr().err
    path.write_text(PROVED)
    assert run(["check", "--file", str(path), "--output", str(path)]) == 2
    assert path.read_text() == PROVED


def test_ranges_and_names_that_only_a_statement_has():
    text = """--family 1/n^p --param p=[2,3] --param C=2
        S(N) < C
        S(N) > 0 --family 2/n^p
        S(N) < C --param p=2 --param C=3/2
        S(N) < C*D --param p=2 --param D=2 --best C
        S(N) < C --family 1/2^n --param C=1 --best C
        S(N) < 2 --param p=2 --param q=1"""
    found = checked(text)
    assert [x.verdict for x in found] == ["proved", "proved", "refuted", "proved", "error", "error"]
    assert (found[2].result.counterexample, found[3].result.best.exact) == (7, "pi^2/12")


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("5. H_n > 2", "5"),
        ("5) H_n > 2", "5)"),
        ("(4) H_n > 2", "(4)"),
        ("2.1. H_n > 2", "2.1"),
        ("(iv) H_n > 2", "(iv)"),
        ("• H_n > 2", None),
        ("* Lemma 3: H_n > 2", "Lemma 3"),
        ("- $H_n > 2$", None),
        (r"\item[(b)] $H_n > 2$ % false", "(b)"),
        ("H_n > 2    (3.1)", "(3.1)"),
    ],
)
def test_a_list_mark_is_a_label(text, label):
    (line,) = checked(text)
    assert (line.label, line.result.counterexample) == (label, 1)
    assert line.result.statement == si.check("H_n > 2").statement


@pytest.mark.parametrize(
    "text",
    ["- H_n < 0", "5.H_n > 2", "(2.5) H_n > 2", "(4) - N < 4", "N < 2 (3)", "N % 2 < 2", "N > 50%"],
)
def test_a_mark_that_may_be_mathematics_is_refused(text):
    assert checked(text).verdict == "error"


@pytest.mark.parametrize("text", ["-H_n < 0", "(2) * N > 1", "(n) (n+1) > n + 1/2", "%pi*N > 3"])
def test_mathematics_is_no_mark(text):
    (line,) = checked(text)
    assert (line.label, line.verdict) == (None, "proved")


DOCUMENT = r"""\begin{lemma}[Harmonic numbers]\label{lem:h}
\begin{equation}\label{eq:1}
  H_n < \ln n % a comment
      + 1 + 1/n
\end{equation}
\begin{align*}
  H_n &\ge 1 \\
  - H_n &\le -1 \\[2pt]
      &< 0 \tag{*} \\
  H_n &> 2 & n &\ge 4 \\
  2n &= n \\ &\quad + n
\end{align*}
\end{lemma}
\[ S_n < 2 \] --family 1/n^2
\begin{equation}
N > 0
"""


def test_latex_displays():
    found = checked(DOCUMENT)
    assert [(line.line, line.label, line.verdict) for line in found] == [
        *[(3, "eq:1", "proved"), (7, None, "proved"), (8, "*", "proved"), (10, None, "proved")],
        *[(11, None, "proved"), (14, None, "proved"), (15, None, "error")],
    ]
    assert (found[2].result.statement.count("<"), found[3].result.start) == (1, 4)


def test_sequences_of_ones_own():
    text = """--where u(n+1) = 2u(n), u(0) = 1
        u(N) = 2^N
        S(N) < 1 --family 1/u(n)
        u(N) = 3^N --where u(n+1) = 3u(n) --where u(0) = 1"""
    assert checked(text, time_limit=120).counts["proved"] == 3


def test_on_an_executor_the_results_come_in_order_and_pickle():
    shown, steps = [], []
    with ThreadPoolExecutor(3) as pool:
        found = checked(
            LEMMAS, executor=pool, on_line=shown.append, progress=lambda *step: steps.append(step)
        )
    assert (shown, steps) == (list(found), [(k, 6) for k in range(1, 7)])
    assert pickle.loads(pickle.dumps(found)).to_dict() == checked(LEMMAS).to_dict()


@pytest.mark.slow
def test_in_other_processes():
    text = LEMMAS + "S(N) < 2 --family 1/n^p --param p=[2,3]\nN! >= log(N) + 1"
    with process_pool(2) as pool:
        assert checked(text, executor=pool).to_dict() == checked(text).to_dict()


@pytest.mark.slow
def test_on_a_dask_client():
    distributed = pytest.importorskip("distributed")
    cluster = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1"}
    with distributed.Client(**cluster, dashboard_address=None) as client:
        assert checked(LEMMAS, executor=client).to_dict() == checked(LEMMAS).to_dict()
