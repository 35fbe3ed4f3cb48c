"""The words of a proof on a box: the methods that were used, for each relation."""

from smoothint_sym.prover.checker.argument import Step
from smoothint_sym.prover.checker.statement import Statement
from smoothint_sym.prover.regions.box import merged
from smoothint_sym.prover.regions.rules.goals import BY_INSPECTION, joined
from smoothint_sym.prover.regions.subdivision import Subdivision
from smoothint_sym.prover.texts import index_text

_ORDINALS = ("first", "second", "third", "fourth", "fifth")


def steps_of(search: Subdivision, statement: Statement) -> tuple[Step, ...]:
    count, sentences = len(search.proved), []
    if search.left_out:
        places = "; ".join(
            f"`{box.conditions(search.problem.box)}`" for box in merged(search.left_out)
        )
        sentences.append(f"Left out, since a side has no value there: {places}.")
    if count > 1:
        sentences.append(f"The range of the parameters is cut into {count} parts.")
    for link in range(len(statement.links)):
        if not (arguments := [x for x in search.arguments if x.link == link]):
            continue
        methods = joined(*(x.methods for x in arguments))
        methods = tuple(x for x in methods if x != BY_INSPECTION) or methods
        start = max(x.start for x in arguments)
        subject = "it"
        if len(statement.links) > 1:
            subject = f"the {_ORDINALS[link]} relation" if link < len(_ORDINALS) else "the next"
        is_late = search.has_enclosures and start > statement.first
        opening = f"For `N ≥ {index_text(start)}` {subject}" if is_late else subject.capitalize()
        sentences.append(f"{opening} follows by {_listed(methods)}.")
    if any("D(N)" in sentence for sentence in sentences):
        sentences.insert(0, "Let `D(N)` be the side that should be larger, less the other.")
    if search.has_enclosures:
        which = "each remaining" if search.arguments else "each"
        where = "each part" if count > 1 else "the whole range"
        scope = f"For {which} `N`, enclosures" if statement.holds_n else "Enclosures"
        sentences.append(f"{scope} over {where} give the sign.")
    return (Step(" ".join(sentences)),)


def _listed(methods: tuple[str, ...]) -> str:
    *others, last = methods
    if len(others) < 2 and not any("," in method for method in others):
        return " and ".join(methods)
    return f"{'; '.join(others)}; and {last}"
