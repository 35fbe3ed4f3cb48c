"""Each text is read as the plain formula beside it, or refused with the cause."""

import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from smoothint_sym.errors import SmoothintError
from smoothint_sym.language.syntax import parse, parse_series, parse_statement
from smoothint_sym.printing import statement_text as tree_text

SEQUENCES = ("a", "S", "I", "tail")


def rows(table):
    return [[cell.strip() for cell in line.split(" § ")] for line in table.strip().splitlines()]


def shown(*nodes):
    return ["-" if node is None else tree_text(node) for node in nodes]


READINGS = r"""
\ln 2N § log(2·N)
\ln 2\pi § log(2·pi)
\frac{\cosh 2n}{9^n} § cosh(2·n)/9^n
\exp -2n § exp(-2·n)
\cos 2\pi n § cos(2·pi·n)
\cos \pi n e^{-n} § cos(pi·n)·e^(-n)
\sin^2 n/n^2 § sin(n)^2/n^2
\ln^2 n § log(n)^2
\ln n/n § log(n)/n
\log n \log n § log(n)·log(n)
\log\log n § log(log(n))
\ln n! § log(n!)
log 2/log 3 § log(2)/log(3)
√2(-1)^n § sqrt(2)·(-1)^n
\sqrt2n § sqrt(2)·n
sqrt[2] n § sqrt(2)·n
\tan^{-1} n § atan(n)
\log_2 n + log2(n) + Log[2, n] § log(n, 2) + log(n, 2) + log(n, 2)
\log_10 n + log10(n) + log(n, 10) § log(n, 10) + log(n, 10) + log(n, 10)
np.log1p(n) § log(1 + n)
1½ § 1 + 1/2
\frac{1}{n2^n} § 1/(n·2^n)
Exp[-Pi n] § exp(-pi·n)
{1 \over {\rm e}^n + 1} § 1/(e^n + 1)
{2n \choose n} + \dbinom{n}2 § binomial(2·n, n) + binomial(n, 2)
math.comb(2*n, n) + C(n, 2) § binomial(2·n, n) + binomial(n, 2)
2n!^2 - (2n-1)!! § 2·(n!)^2 - (2·n - 1)!!
Γ(n) + \Gamma^2(n) + gamma(n+1) § Gamma(n) + Gamma(n)^2 + Gamma(n + 1)
gamma(-1)^n + γ(n+1) § gamma·(-1)^n + gamma·(n + 1)
(1/2)_n + Pochhammer[2, n] § rising(1/2, n) + rising(2, n)
\lfloor n/2 \rfloor + ⌈n/2⌉ § floor(n/2) + ceiling(n/2)
\min\{n, 2, x\} § min(n, 2, x)
H_{2n} - H_n^2 § harmonic(2·n) - harmonic(n)^2
H_n^{(2)} + H^{(3)}_n + Hₙ⁽⁴⁾ § harmonic(n, 2) + harmonic(n, 3) + harmonic(n, 4)
\gamma_1 § stieltjes(1)
\left|2\left|n\right|-1\right| § abs(2·|n| - 1)
1/𝑛² § 1/n^2
\sum_{k=1}^n \frac1k - \ln n § sum(1/k, k=1..n) - log(n)
\sum_{1 \le k < n} k 2^k § sum(k·2^k, k=1..n - 1)
∑ₖ₌₁ⁿ 1/k² § sum(1/k^2, k=1..n)
\sum_{k>0} x^k § sum(x^k, k=1..inf)
Sum[k, {k, n}] + Sum(k, (k, 0, oo)) § sum(k, k=1..n) + sum(k, k=0..inf)
sum(k=2, n, k) + sum(k, k, 3, n) § sum(k, k=2..n) + sum(k, k=3..n)
sum(1/k for k in range(1, n+1)) § sum(1/k, k=1..n)
add(k, k=1..n) + mul(k, k = 1 to n) § sum(k, k=1..n) + prod(k, k=1..n)
'sum(%e^-k, k, 1, inf) + %pi*%gamma § sum(e^(-k), k=1..inf) + pi·EulerGamma
suminf(k=1, 2^-k) § sum(2^(-k), k=1..inf)
\sum_{k=-\infty}^{n} 2^k § sum(2^(-k), k=-n..inf)
\sum_{k \in \mathbb{Z}} 2^{-|k|} § sum(2^(-|k|), k=0..inf) + sum(2^(-|-k|), k=1..inf)
Sum[i j, {i, 1, n}, {j, 1, i}] § sum(sum(i·j, j=1..i), i=1..n)
Sum(ij, (j, 1, i), (i, 1, n)) § sum(sum(i·j, j=1..i), i=1..n)
\prod_{k=1}^n k/2 § prod(k/2, k=1..n)
\lim_{n\to\infty} \sqrt[n]{n} § limit(n^(1/n), n, inf)
Limit[1/x, x -> \[Infinity]] + Limit(1/n, n, oo, dir='-') § limit(1/x, x, inf) + limit(1/n, n, inf)
1 + \frac12 + \frac13 + \dots + \frac1n - \ln n § sum(1/k, k=1..n) - log(n)
1 - 1/2 + 1/3 - ... + (-1)^(n+1)/n § sum((-1)^(k + 1)/k, k=1..n)
1 + x + x^2 + \cdots + x^n + \cdots § sum(x^k, k=0..inf)
1^2 + … + n^2 § sum(k^2, k=1..n)
\frac12\cdot\frac34\cdots\frac{2n-1}{2n} § prod((2·k - 1)/(2·k), k=1..n)
1/2*3/4*...*(2n-1)/(2n) § prod((2·k - 1)/(2·k), k=1..n)
sum(k, k=2n...3n) § sum(k, k=2·n..3·n)
\psi(n) + \psi'(n) + psi[2](n) § digamma(n) + polygamma(1, n) + polygamma(2, n)
harmonic_number(n) + gen_harmonic_number(2, n) § harmonic(n) + harmonic(n, 2)
\sin^2 n^\circ + Cos[30 Degree] § sin(n·pi/180)^2 + cos(30·pi/180)
21{,}000 + 1\,000\,000 + 1.5*^-3 + \log_2\,100 § 21000 + 1000000 + 1.5e-3 + log(100, 2)
B_{2n} + F_n + J_0(1) § bernoulli(2·n) + fibonacci(n) + besselj(0, 1)
hyper([1], [], x) § sum(x^k·rising(1, k)/k!, k=0..inf)
\sin nx § sin(n·x)
"""


@pytest.mark.parametrize(("text", "meaning"), rows(READINGS))
def test_readings(text, meaning):
    assert tree_text(parse(text)) == meaning


REFUSALS = r"""
√2n § ambiguous
√n(n+1) § ambiguous
\ln 2 n § ambiguous
\ln n(n+1) § ambiguous
\ln (2n)! § ambiguous
\sin \pi/n § ambiguous
\cos \pi n/2 § ambiguous
\cos (2n+1)\pi § ambiguous
\sin n x^n § ambiguous
cos pi*n § ambiguous
\sin^{-1} n § ambiguous
\zeta^{(2)}(n) § ambiguous
log3(n) § ambiguous
Log(2, n) § ambiguous
2\frac{1}{2} § ambiguous
\frac{1}{2e+1} § ambiguous
n^1/2 § ambiguous
2^n! § ambiguous
|2|n|-1| § ambiguous
[n/2] § ambiguous
H_n^(2) § ambiguous
gamma(n+1)/n^gamma § ambiguous
gamma(1/2)^n § ambiguous
Catalan(n) § ambiguous
max(n, 1,000) § ambiguous
\sum_{k=1}^n \frac1k - \frac1{k+1} § ambiguous
\sum_{k=1}^n-1 k § ambiguous
\sum_{k=1} k § both limits
sum(k for k in range(1, n, 2)) § no step
1/sinn(n) § unknown
1/pi(n) § unknown function 'pi'
1/T_n § 'T_n'
Gamma[2, n, 1] § takes 1 argument
\begin{pmatrix} 2n \\ n \end{pmatrix} § begin
1/n^2 \quad (3) § unexpected
1 + 1/2 + \dots § dots
1 + 1/2 + 1/4 + \dots + 1/n § not its first values
1 + \dots + n^2 § too few
1 - 1 + 1 - \dots + (-1)^n § more than one way
1/(n+1) + 1/(n+2) + \dots + 1/(2n) § general last term
\prod_{k=1}^n k / n! § ambiguous
\lim_{n\to\infty} H_n - \ln n § ambiguous
limit(sin(pi*x), x, inf) § ambiguous
limit(sin(x)/x, x, 0) § tends to inf
\sum_{k \in \mathbb{N}} 2^{-k} § both limits
\sin(2n)^\circ § ambiguous
np.sinc(n) § ambiguous
B_n(x) § ambiguous
3{,}14 § unexpected
\sum_{k=1}^{10} k § no last term
\sum_{k=1}^n 1/(n+k) § cannot depend
\sum_p 1/p^2 § both limits
\sum 1/n + 1/n^2 § ambiguous
1 + \sum_{n=1}^\infty 1/n^2 § not one series
S_n = 1/n § gives a sum
a_k = 1/n § cannot depend
a_{n+1} = 1/n § 'a_{n+1}'
\sum_{n=0}^\infty 2^{-n}, n \ge 1 § only give the first
x^k, x > 0 § not for x
1/n, n = 1, 3, 5, \dots § not a range
"""


@pytest.mark.parametrize(("text", "cause"), rows(REFUSALS))
def test_refusals(text, cause):
    with pytest.raises(SmoothintError) as refusal:
        parse_series(text)
    assert cause in str(refusal.value)


SERIES = r"""
1/k^2 § 1/k^2 § k § -
k/n § k/n § n § -
k^j § k^j § - § -
b_n = 1/n, \quad n \geq 2. § 1/n § n § 2
a(m) = k^m § k^m § m § -
1/n \quad (n = 2, 3, \dots) § 1/n § n § 2
\sum_{k=0}^{\infty} \frac{(-1)^k}{2k+1} § (-1)^k/(2·k + 1) § k § 0
S_N = \sum\limits_{j=2}^{N} 1/j § 1/j § j § 2
a_n = \sum_{k=1}^n 1/k § sum(1/k, k=1..n) § n § -
f(x) = \sum_{n \ge 1} x^n § x^n § n § 1
-2\sum_{n=1}^\infty x^n § -2·x^n § n § 1
Sum[1/i!, {i, 0, Infinity}] § 1/i! § i § 0
\sum_n 1/n^2 § 1/n^2 § n § -
"""


@pytest.mark.parametrize(("text", "term", "index", "first"), rows(SERIES))
def test_series(text, term, index, first):
    series = parse_series(text)
    assert (shown(series.term, series.first), series.index or "-") == ([term, first], index)


def test_a_name_with_a_value_is_a_parameter():
    assert parse_series("k^j", ["k"]).index == "j"
    text = "gamma(n+1) + H(n) + min"
    assert tree_text(parse(text, ["gamma", "H", "min"])) == "gamma·(n + 1) + H·n + min"


STATEMENTS = r"""
S_10 = 0 § S(10) = 0 § - - -
|a_n| <= 2/n for all n >= 4 § |a(n)| <= 2/n § n 4 -
\forall n > 3: S(inf) < total § S(inf) < total § n 4 -
S_n < 2\sqrt{n} (n \ge 2) § S(n) < 2·sqrt(n) § n 2 -
S(N) > 0 \text{ for all } 2 \le N < 10 § S(N) > 0 § N 2 9
S(N) > 0, N > 2.5 § S(N) > 0 § N floor(2.5)+1 -
S(N) > 0 for 10 >= N § S(N) > 0 § N - 10
N!=3 § N != 3 § N - -
N! = 3 § N! = 3 § N - -
N!==3 § N! = 3 § N - -
|S(N)| ~ \frac{1}{2N} § |S(N)| ~ 1/(2·N) § N - -
H_n \sim \ln n \quad (n \to \infty) § harmonic(n) ~ log(n) § n - -
S(N) = \mathcal{O}(1/N) + o(1) § S(N) = O(1/N) + o(1) § N - -
a_n \to -\infty § limit(a(n), n, inf) = -inf § - - -
(a+b)^N > x(1-x) § (a + b)^N > x·(1 - x) § N - -
a_1 + a_2 + \dots + a_n = S_n § sum(a(k), k=1..n) = S(n) § n - -
Eq(N, 2) § N = 2 § N - -
S_n > 0 \text{ for all positive integers } n § S(n) > 0 § n 1 -
S_n > 0 \quad \forall n \in \mathbb{N}, n \ge 2 § S(n) > 0 § n 2 -
"""


@pytest.mark.parametrize(("text", "chain", "span"), rows(STATEMENTS))
def test_statements(text, chain, span):
    statement = parse_statement(text, SEQUENCES)
    (relation,) = statement.relations
    assert f" {relation} ".join(shown(*statement.sides)) == chain
    bounds = [bound.replace(" ", "") for bound in shown(statement.first, statement.last)]
    assert [statement.index or "-", *bounds] == span.split()


@pytest.mark.parametrize(
    "text",
    [
        "a_2n > 0",
        "S(N) ~= 0",
        "S(N) ~ -1/N < 1",
        r"S_N^{(2)} > 0",
        "N!=N*(N-1)!",
        "T(N+1) > T(N-1)",
        r"f\left(N\right)^2 > 0",
        "|a_n - a| < 1",
        "S(N) -> 1/N",
        "S(N) < 1 as N -> inf",
        "log(x) < x for all x > 0",
        "S(N) > 0 for even N",
        r"S(N) < 1 \\ S(N) > 0",
    ],
)
def test_a_statement_that_could_mean_something_else_is_refused(text):
    with pytest.raises(SmoothintError):
        parse_statement(text, SEQUENCES)


PIECES = r"""n k N 1 10 000 + - * / ^ _ ( ) { } [ ] | , = < ! .. ... \frac \ln √ ² ₙ ½ gamma H S Li
sum \sum_{k=1} ^n for in range inf \over \left| \right| ⌊ ⌋ max \quad
\lim_{n\to\infty} limit -> ~ O o \prod_{k=1}
\dots \cdots ^\circ %pi psi ' {,} hyper \in ℤ Eq a x"""


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*PIECES.split(), " "]), max_size=9).map("".join))
def test_what_is_understood_is_shown_in_a_form_that_reads_the_same(text):
    try:
        understood = shown(*parse_statement(text, SEQUENCES).sides)
    except SmoothintError as error:
        assert str(error).isprintable()
    else:
        assert [
            shown(*parse_statement(side, SEQUENCES).sides)[0] for side in understood
        ] == understood


def documented(heading):
    """The rows of the tables under a heading of the manual, as the examples in each cell."""
    page = (Path(__file__).parents[2] / "docs" / "syntax.md").read_text(encoding="utf-8")
    lines = page.split(f"## {heading}\n")[1].split("\n## ")[0].splitlines()
    table = (line.split(" | ") for line in lines if line.startswith("| ") and "`" in line)
    return [[re.findall("`(.+?)`", cell.replace(r"\|", "|")) for cell in row] for row in table]


def test_the_manual_is_right():
    for row in (
        documented("Expressions")
        + documented("Functions")
        + documented("Sums, products and limits")
    ):
        trees = [[parse(text) for text in cell] for cell in row]
        if row[0] and row[0][0].startswith("\\"):
            assert shown(*trees[0]) == row[1]
    for (text,), (term,), _ in documented("A family"):
        assert tree_text(parse_series(text).term) == term
    for (text,), choices in documented("Refused as ambiguous"):
        with pytest.raises(SmoothintError, match="ambiguous"):
            parse_statement(text, SEQUENCES)
        assert all(parse_statement(choice, SEQUENCES).sides for choice in choices)
