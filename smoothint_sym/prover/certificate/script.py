"""Facts as Coq lemmas, after the parts of the library that they use."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterable
from functools import cache
from importlib import resources

from smoothint_sym.prover.certificate.replay.claims import Claim, Fact, Range
from smoothint_sym.prover.certificate.replay.rules import PREMISES
from smoothint_sym.prover.certificate.replay.syntax import BINARY, FUNCTIONS, Expr

PREMISE = "premise"  # the lemma name of the fact that the theorem assumes

# The files of the library in order, each with those that it needs besides Claims.
_LIBRARY = {
    "Claims": (),
    "Algebra": (),
    "Intervals": (),
    "Functions": (),
    "Taylor": ("Functions",),
    "Series": (),
    "Totals": ("Functions", "Taylor", "Series"),
    "Wallis": ("Series",),
}
_SECONDS_PER_LEMMA = 0.02
_NAMED_SIZE = 12  # a larger expression that occurs twice gets a name
_LEVELS = {"Add": 50, "Sub": 50, "Mul": 40, "Div": 40, "Pow": 30}  # Coq's own


@cache
def _source(name: str) -> str:
    return (resources.files(__package__) / "library" / f"{name}.v").read_text(encoding="utf-8")


def reachable(goals: Iterable[Fact]) -> list[Fact]:
    """The facts that the goals rest on, each after its premises."""
    found: dict[Fact, None] = {}

    def visit(fact: Fact) -> None:
        if fact not in found:
            for premise in fact.premises:
                visit(premise)
            found[fact] = None

    for goal in goals:
        visit(goal)
    return list(found)


def coq_seconds(goals: Iterable[Fact]) -> float:
    return sum(fact.seconds + _SECONDS_PER_LEMMA for fact in reachable(goals))


def wrapped(line: str, indent: str = "") -> str:
    return textwrap.fill(
        line,
        100,
        initial_indent=indent,
        subsequent_indent=indent + "  ",
        break_long_words=False,
        break_on_hyphens=False,
    )


class Script:
    """The text that proves some facts. ``cite`` gives the name of each."""

    def __init__(self, goals: list[Fact]) -> None:
        self._facts = reachable(goals)
        self._lines: list[str] = []
        self._lemmas: dict[tuple[Range, Claim, bool], str] = {}
        self._cited: dict[Fact, str] = {}
        self._conditional: set[Fact] = set()
        self._names: dict[Expr, str] = {}
        self._uses = Counter[Expr]()
        for fact in self._facts:
            self._count((fact.claim, fact.arguments))
        for fact in self._facts:
            self._write(fact)

    @property
    def has_premise(self) -> bool:
        return bool(self._conditional)

    def cite(self, fact: Fact) -> str:
        return self._cited[fact]

    def rests_on_premise(self, fact: Fact) -> bool:
        return fact in self._conditional

    def convergence(self, limit: Fact) -> str:
        """A tactic that proves that the sequence of a ``limit_is`` fact converges."""
        arguments = " ".join(map(self._text, limit.arguments))
        fact = self._cited[limit.premises[0]]
        return f"refine (converges {arguments} _); split; [apply (recall [Fact {fact}])|]; computed"

    def __str__(self) -> str:
        needed = {"Claims"}
        for lemma in {fact.lemma for fact in self._facts} - {PREMISE}:
            home = re.compile(rf"^(Lemma|Definition) {lemma}\b", re.MULTILINE)
            name = next(name for name in _LIBRARY if home.search(_source(name)))
            needed |= {name, *_LIBRARY[name]}
        opening = "(* The steps of this proof. *)\n\nLocal Open Scope expr_scope.\n"
        return "\n".join([*(_source(n) for n in _LIBRARY if n in needed), opening, *self._lines])

    def _count(self, item: object) -> None:
        if isinstance(item, Expr):
            self._uses[item] += 1
            if self._uses[item] == 1:
                self._count(item.args)
        elif isinstance(item, Claim | tuple | list):
            for part in item.parts if isinstance(item, Claim) else item:
                self._count(part)

    def _write(self, fact: Fact) -> None:
        assumes = fact.lemma == PREMISE or any(p in self._conditional for p in fact.premises)
        if assumes:
            self._conditional.add(fact)
        key = fact.range, fact.claim, assumes
        if key not in self._lemmas:
            statement, proof = (
                f"on {self._text(fact.range)} {self._text(fact.claim)}",
                self._proof(fact),
            )
            name = f"step{len(self._lemmas) + 1}"
            head = f"{name} (given : {PREMISE})" if assumes else name
            self._lemmas[key] = f"({name} given)" if assumes else name
            self._lines += [
                wrapped(f"Lemma {head} : {statement}."),
                wrapped(f"Proof. {proof}. Qed."),
            ]
        self._cited[fact] = self._lemmas[key]

    def _proof(self, fact: Fact) -> str:
        if fact.lemma == PREMISE:
            return "intros n _. exact given"
        premises = f"[{'; '.join(f'Fact {self._cited[p]}' for p in fact.premises)}]"
        words = [premises if item is PREMISES else self._text(item) for item in fact.arguments]
        applied = " ".join([fact.lemma, *words])
        if fact.lemma in ("algebra", "estimate"):
            return f"apply ({applied}); computed"
        return f"derive ({applied}) {premises if fact.premises else 'no_facts'}"

    def _text(self, item: object) -> str:
        match item:
            case Expr():
                return self._expr(item, 0)
            case Claim(op="Within"):
                return f"(Within {' '.join(map(self._text, item.parts))})"
            case Claim():
                return f"(Rel {self._text(item.left)} {item.op} {self._text(item.right)})"
            case Range(first, last):
                return f"(From {first})" if last is None else f"(Between {first} {last})"
            case [int(first), *_, int(last)] if last - first + 1 == len(item) > 4:
                return f"(counting {first} {len(item)})"
            case list():
                scope = "%Z" if item and isinstance(item[0], int) else ""
                return f"[{'; '.join(map(self._text, item))}]{scope}"
        return f"({item})" if isinstance(item, int) and item < 0 else str(item)

    def _expr(self, e: Expr, level: int) -> str:
        """The expression, in brackets if it binds more loosely than Coq's ``level``."""
        if e in self._names:
            return self._names[e]
        if e.op in ("Num", "Var", "Pi"):
            return self._text(e.data[0]) if e.data else e.op
        own = _LEVELS.get(e.op, 10)
        if e.op in BINARY:
            text = f"{self._expr(e.args[0], own)} {BINARY[e.op]} {self._expr(e.args[1], own - 1)}"
        elif e.op == "Pow":
            text = f"{self._expr(e.args[0], own - 1)} ^ {e.data[0]}"
        else:
            head = f"Call {e.op}" if e.op in FUNCTIONS else e.op
            text = " ".join([head, *map(self._text, e.args + e.data)])
        if e.size >= _NAMED_SIZE and self._uses[e] > 1:
            self._names[e] = f"e{len(self._names) + 1}"
            self._lines.append(wrapped(f"Definition {self._names[e]} : expr := {text}."))
            return self._names[e]
        return text if own <= level else f"({text})"
