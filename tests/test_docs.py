"""The examples in the README and the docs run, and the generated pages are current."""

import doctest
import re
from pathlib import Path

import click
import pytest
from generated import DOCS, assert_current

import smoothint_sym as si
from smoothint_sym.cli.main import _smoothint

ROOT = DOCS.parent
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
SLOW_PAGES = ("arrays.md", "classification.md", "figures.md")
FAMILY_OPTIONS = ("--family", "--param", "--first-index", "--where")
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
    )


def pages_with(language):
    pages = [
        pytest.param(page, marks=[pytest.mark.slow] * (page.name in SLOW_PAGES))
        for page in PAGES
        if blocks(page, language)
    ]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pages_with("pycon")
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = "\n".join(blocks(page, "pycon"))
    if "import jax" in source:
        pytest.importorskip("jax")
    test = doctest.DocTestParser().get_doctest(source, {}, page.name, str(page), 0)
    outcome = doctest.DocTestRunner(optionflags=FLAGS).run(test)
    assert outcome.attempted and not outcome.failed


def test_the_example_in_the_package_docstring():
    """It is run here, since doctest would also take every exported function for the module's."""
    test = doctest.DocTestParser().get_doctest(si.__doc__, {}, "smoothint_sym", None, 0)
    assert doctest.DocTestRunner().run(test) == (0, 2)


@pages_with("console")
def test_command_examples(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        line, _, expected = example.partition("\n")
        outcome = cli(line.removeprefix("smoothint "))
        printed = outcome.out + outcome.err
        assert doctest.OutputChecker().check_output(expected, printed, FLAGS), f"{line}\n{printed}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", prose):
        assert Path(page.parent, target).exists(), target


def test_the_readme_lists_every_page_and_the_reference_every_name():
    readme, reference = (page.read_text("utf-8") for page in (PAGES[0], DOCS / "api.md"))
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
    assert [name for name in si.__all__ if not re.search(rf"`{name}\b", reference)] == []


def short_help(command, context):
    """A command's help, in which the options that choose a family are named and not explained."""
    text = command.get_help(context)
    shared = [name for name in FAMILY_OPTIONS if f"\n  {name} " in text]
    for name in shared:
        text = re.sub(rf"\n  {name} .*(\n {{4,}}.*)*", "", text)
    return f"{text}\n  Shared: {', '.join(shared)}" if shared else text


def test_the_command_reference_is_current():
    def pages(group, parent):
        for name in group.list_commands(parent):
            command = group.get_command(parent, name)
            context = click.Context(command, parent, name, terminal_width=100)
            if isinstance(command, click.Group):
                yield from pages(command, context)
            else:
                title = context.command_path.removeprefix("smoothint ")
                yield f"\n### {title}\n\n```text\n{short_help(command, context)}\n```\n"

    top = click.Context(_smoothint, info_name="smoothint", help_option_names=[])
    assert_current("cli.md", "".join(pages(_smoothint, top)))
