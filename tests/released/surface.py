"""What a program can see of the package: names, signatures, flags, ids and JSON keys.

Run as a script with a release on the path, it writes that release's record and stored files:

    cd RELEASE && PYTHONPATH=. python .../tests/released/surface.py FOLDER
"""

import contextlib
import inspect
import io
import json
import pickle
import re
import shlex
import sys
from pathlib import Path

import click

import smoothint_sym as si
from smoothint_sym.cli import main

JSON_COMMANDS = [
    "atlas --alpha 1/2 --n-max 8 --jobs 1",
    "check 'abs(S(N)) < 1/(2N)' --find-start",
    "check 'S(N) > 0'",
    "check 'abs(S(N)) <= C/N' --best C",
    "check 'S(N) < 2' --family 1/n^p --param 'p=[2,3]'",
    "check 'S(N) < 2' --family 1/n^p --param 'p=[1,2]'",
    "classify --family 1/n^p --param 'p=[2,3]'",
    "epsilon --n-max 8 --alpha '[0.49,0.51]'",
    "verify total-zero --alpha '[0,1/2]'",
    "classify",
    "classify --family general",
    "decode 0.028 --tolerance 0.005",
    "decode 0.028 --method lookup --epsilon 0.005",
    "decode 0.028 --method spline",
    "epsilon --n-max 30",
    "epsilon --noise 1e-3",
    "eval I 8",
    "eval S 5 --exact",
    "eval f 3 --t 2",
    "eval I 8.5 --extension logistic --derivative 1",
    "formula total",
    "formula",
    "invert 0.028",
    "invert 0.028 --right-inverse",
    "invert 0.028 --epsilon 0.01",
    "table 1..2 --columns a,S,tail,I",
    "tuple decode 0.00397 --n-max 8",
    "tuple decode-marginals -0.04752 -0.08355",
    "tuple eval I 5 3",
    "tuple eval marginals 5 3",
    "tuple gap --n-max 6",
    "tuple threshold 0.001",
    "verify total-zero geometric-decay",
]
STORED_COMMANDS = {
    "table.csv": "table 1..30 --digits 12 --format csv",
    "table-wide.csv": "table 1..30 --columns a,S,tail,I --digits 12 --format csv",
    "table-from-zero.csv": "table 0..9 --family 1/n! --first-index 0 --columns a,S --format csv",
    "atlas.csv": "atlas --alpha -1/2,1/2 --beta 1,2 --gamma 1/2,1 --jobs 1 --format csv",
    "atlas.json": "atlas --alpha -1/2,1/2 --beta 1,2 --gamma 1/2,1 --jobs 1 --format json",
}
STATEMENT_FILE = """\
# Lemmas
abs(S(N)) < 1/(2*N) for N >= 4
Lemma 2.1: S(N) < 2 --family 1/n^2          # a label, and a comment
tail(N) < 1/(N + C) --family \\frac{1}{n^2} --best C
S(N) < e --family 1/n! --first-index 0 --from 0
% a comment as in TeX
-1/N < 0
2.5 H_n > 2
erf*N >= 2 --param erf=2
\\prod_{k=1}^{n} (1 + 1/k) = n + 1

--family 1/n^p --param p=1
S(N) > log(N)
S(N) < sqrt(N) --find-start
S(N) < 3/2 --param p=[2,3]
"""


def code():
    return si.Encoding("paper", "0.2")


# The objects whose members a program uses, each by the call that makes one.
OBJECTS = {
    "Value": lambda: si.total("1/n^2"),
    "Family": lambda: si.family("paper"),
    "Encoding": code,
    "TupleEncoding": lambda: si.TupleEncoding("paper", 2),
    "Extension": lambda: code().extension(),
    "plots": lambda: si.plots,
    "Table": lambda: si.table("paper", [1]),
    "Formulas": lambda: si.formulas("paper"),
    "Formula": lambda: si.formulas("paper")["total"],
    "Audit": lambda: si.verify(claims=["total-zero"]),
    "ClaimResult": lambda: si.verify(claims=["total-zero"])["total-zero"],
    "CheckResult": lambda: si.check("S(N) > 0"),
    "Classification": lambda: si.classify("paper"),
    "Atlas": lambda: si.atlas(alpha=["1/2"], n_max=8),
    "Decoding": lambda: code().decode("0.0292"),
    "Margins": lambda: code().epsilon(30),
    "Preimages": lambda: code().extension().invert("0.028"),
    "Preimage": lambda: code().extension().invert("0.028")[0],
    "TupleDecoding": lambda: si.TupleEncoding("paper", 2).decode("0.00397", n_max=8),
    "Report": lambda: si.report("1/n"),
    "BestConstant": lambda: si.check("abs(S(N)) <= C/N", best="C").best,
    "Certificate": lambda: si.check("1/N > 0").coq(),
    "FileResult": lambda: si.check_file(io.StringIO("1/N > 0")),
    "LineResult": lambda: si.check_file(io.StringIO("1/N > 0"))[0],
    "RegionResult": lambda: si.check("S(N) < 2", si.family("1/n^p", p="[2,3]")),
    "RegionClassification": lambda: si.classify(si.family("1/n^p", p="[2,3]")),
    "RegionAudit": lambda: si.verify(si.family("1/n^p", p="[2,3]"), claims=["total-zero"]),
    "TableCheck": lambda: si.table("paper", against=io.StringIO("N,I\n1,-0.2507")),
}
STORED_OBJECTS = {
    "value-digits": lambda: si.total("1/n^2", digits=40),
    "value-places": lambda: si.partial_sum("paper", 2, places=2),
    "value-exact": lambda: si.partial_sum("paper", 2),
    "value-zero": lambda: si.total("paper"),
    "value-tiny": lambda: si.tail("0.5^n/n^3", 10**30),
    "family-preset": lambda: si.family("trig"),
    "family-parameters": lambda: si.family("general", alpha="sqrt(2)/2", beta="zeta(3)", gamma=1.5),
    "family-symbolic": lambda: si.family("general", alpha="1/3"),
    "family-latex": lambda: si.family(r"\frac{\cos(\pi n) + e^{-n}}{\sqrt{n}}"),
    "family-constants": lambda: si.family("c/n^2", c="Li(3,1/3) + EulerGamma*abs(cos(2)) - 2^pi"),
    "encoding": lambda: si.Encoding(si.family("exp-poly", p=2), "1/3"),
    "extension-linear": lambda: code().extension(),
    "extension-logistic": lambda: si.Encoding("trig", "1/4").extension("logistic", "5/2"),
    "tuples": lambda: si.TupleEncoding(["paper", "1/n^2"], delta="1/4"),
    "value-computed": lambda: si.total("1/n^2", digits=30) * 6 - 1,
    "family-first-index": lambda: si.family("(-1)^n/(2n+1)", first_index=0),
    "family-pasted-sum": lambda: si.family(r"\sum_{k=2}^\infty \frac{1}{k \ln^2 k}"),
    "family-early-start": lambda: si.family("1/(n^2+1)", first_index=-3),
    "family-range": lambda: si.family("general", alpha="[0,2]", beta=(1, 3), gamma="3/2"),
    "family-factorials": lambda: si.family("binomial(2n,n)*rf(1/3,n)/(n!*5^n) + H_n*sin(n)/n^3"),
    "family-free-symbol": lambda: si.family("x^n/n!", first_index=0),
    # Parameters named as functions or operators that later releases may learn.
    "family-function-names": lambda: si.family(
        "erf(n+1)/n^3 + acosh/n^2 + psi/n^8 + sinc(n)/n^4 + lucas(n+2)/n^5 "
        "+ add*mul/n^6 + where/n^7",
        **dict.fromkeys(("erf", "acosh", "psi", "sinc", "lucas", "add", "mul", "where"), 2),
    ),
    "family-letter-names": lambda: si.family(r"O*(n+1)/n^3 + o/n^2 + F/2^n + L/3^n"),
    "encoding-from-zero": lambda: si.Encoding(si.family("(-1)^n/n!", first_index=0), "1/4"),
}


def behaviour(stored):
    """Numbers that together depend on everything a stored object holds."""
    if isinstance(stored, si.Value):
        ends = [list(map(int, end._mpf_)) for end in stored.enclosure]
        return [str(stored), f"{stored:.0e}", stored.is_exact, ends]
    if isinstance(stored, si.Family):
        given = dict.fromkeys(stored.free_parameters, 2)
        found = [list(given), str(si.partial_sum(si.family(stored, **given), 7))]
        return found + [repr(stored).partition(",")[2]] * bool(stored.ranges)
    if isinstance(stored, si.TupleEncoding):
        return [str(stored.integral((3, 5)))]
    return [str(stored.integral(7 if isinstance(stored, si.Encoding) else "7.25"))]


def parameters(function):
    """(name, kind, default) for each parameter; the default is None when one must be given."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def member(owner, name):
    found = getattr(owner, name)
    return parameters(found) if inspect.isroutine(found) else None


def commands(group=main._smoothint, path=""):
    """Each command's flags and arguments, with the choices of those that have some."""
    found, context = {}, click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        if isinstance(command, click.Group):
            found |= commands(command, f"{path}{name} ")
            continue
        found[path + name] = flags = {}
        for position, given in enumerate(command.params):
            is_option = isinstance(given, click.Option)
            position -= sum(isinstance(p, click.Option) for p in command.params[:position])
            for flag in given.opts + given.secondary_opts if is_option else [f"#{position}"]:
                flags[flag] = {
                    "takes_value": not (is_option and given.is_flag),
                    "required": given.required,
                    "choices": list(getattr(given.type, "choices", ())),
                }
    return found


def printed(line):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        main.run(shlex.split(line))
    return out.getvalue()


def json_keys(line):
    """The path of every key in the command's JSON, with the type of what it holds."""

    def paths(value, path):
        if value is not None:
            yield f"{path}: {type(value).__name__}"
        else:
            yield path
        if isinstance(value, dict):
            for key, inner in value.items():
                yield from paths(inner, f"{path}.{key}")
        elif isinstance(value, list):
            for inner in value:
                yield from paths(inner, f"{path}[]")

    return sorted(set(paths(json.loads(printed(f"{line} --format json")), "")))


def verdicts(path):
    """What each line of a file of statements is found to say."""
    keys = ("line", "label", "verdict", "start", "counterexample")
    return [[line[key] for key in keys] for line in si.check_file(path).to_dict()["results"]]


def record(folder):
    """Members count as public if they are methods of an exported class, or the docs name them."""
    docs = " ".join(page.read_text() for page in Path("docs").glob("*.md"))
    in_code = set(re.findall(r"\w+", " ".join(re.findall(r"`[^`\n]+`|>>>.*", docs))))
    members = {}
    for label, make in OBJECTS.items():
        owner = make()
        names = getattr(owner, "__all__", None) or [
            name
            for name in dir(owner)
            if name[0] != "_"
            and not (isinstance(owner, str) and hasattr(str, name))
            and (name in in_code or (label in si.__all__ and member(owner, name) is not None))
        ]
        members[label] = {name: member(owner, name) for name in names}
    members["Family"].pop("terms", None)  # the docs use the word, not the attribute
    called = [n for n in si.__all__ if inspect.isfunction(getattr(si, n)) or "Encoding" in n]
    stored = {name: make() for name, make in STORED_OBJECTS.items()}
    surface = {
        "names": si.__all__,
        "functions": {name: parameters(getattr(si, name)) for name in called},
        "members": members,
        "commands": commands(),
        "claims": [claim["id"] for claim in si.verify().to_dict()["claims"]],
        "formulas": [formula.name for formula in si.formulas("paper")],
        "json": {line: json_keys(line) for line in JSON_COMMANDS},
        "stored": {name: behaviour(found) for name, found in stored.items()},
    }
    text = json.dumps(surface, indent=1)
    (folder / "surface.json").write_text(re.sub(r"\n {4,}|\n {3}(?=[\]}])", "", text) + "\n")
    for name, found in stored.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(found))
    for name, line in STORED_COMMANDS.items():
        (folder / name).write_text(printed(line))
    (folder / "statements.txt").write_text(STATEMENT_FILE)
    (folder / "verdicts.json").write_text(json.dumps(verdicts(folder / "statements.txt")) + "\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
