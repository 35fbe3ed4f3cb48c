"""The table in docs/families.md of which command works for which kind of term is true."""

import pytest
from generated import DOCS

pytestmark = pytest.mark.slow

FAMILIES = {
    "Power": "(-1)^n/n^2",
    "Rational": "(-1)^n/(2n+1)",
    "Roots, logarithms": "log(n+1)/n^2",
    "Factorials": "1/n!",
    "Periodic waves": "cos(2*pi*n/3)/n^2",
    "Other waves": "sin(n)/n^2",
}
COMMANDS = {
    "`eval`": "eval tail 10^6",
    "`eval --engine mpmath`": "eval S 100 --engine mpmath",
    "`table`": "table 1..20",
    "`formula asymptotic`": "formula asymptotic",
    "`formula remainder-bound`": "formula remainder-bound",
    "`check`": "check 'abs(tail(N)) < 3/sqrt(N)'",
    "`check --best`": "check 'abs(a(N)) <= C' --best C",
    "`check --coq`": "check 'abs(a(N)) < 2' --coq proof.v",
    "`classify`": "classify",
    "`decode`": "decode 0.1 --tolerance 0.01",
    "`epsilon`": "epsilon --n-max 10^5",
    "`invert`": "invert 0.1 --n-max 5",
    "`verify`": "verify 4.1",
    "`plot`": "plot partial-sums --output figure.svg",
}


def documented():
    """The cells of the table, by command and kind."""
    section = (DOCS / "families.md").read_text("utf-8").split("## Which command works")[1]
    lines = section.split("\n## ")[0].splitlines()
    head, _, *rows = ([x.strip() for x in row.split("|")[1:-1]] for row in lines if row[:1] == "|")
    return {
        (row[0], kind): cell for row in rows for kind, cell in zip(head[1:], row[1:], strict=True)
    }


def test_the_table_has_every_cell():
    assert documented().keys() == {(command, kind) for command in COMMANDS for kind in FAMILIES}


@pytest.mark.parametrize("kind", FAMILIES)
@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_works_or_says_why_not(command, kind, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = cli(COMMANDS[command], "--family", FAMILIES[kind])
    works = outcome.status == 0 and ("--coq" not in command or (tmp_path / "proof.v").exists())
    assert works == (documented()[command, kind] == "yes"), outcome
    assert works or outcome.err.count("\n") == 1
