"""The manual's examples run, and its lists are complete."""

import doctest
import re
from importlib import import_module
from pathlib import Path

import pytest

import bwt_tui
from bwt_tui.cli.main import build_app
from docs import make_keys, make_kinds

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def has_examples(path):
    return ">>> " in path.read_text()


MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for path in sorted(ROOT.glob("bwt_tui/**/*.py"))
    if has_examples(path)
]


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", MODULES)
def test_docstring_examples(name):
    failed, attempted = doctest.testmod(import_module(name))
    assert attempted and not failed


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=lambda page: page.name)
def test_examples_in_the_manual(page):
    source = page.read_text().replace("\n```", "\n\n```")
    names = {name: getattr(bwt_tui, name) for name in bwt_tui.__all__}
    test = doctest.DocTestParser().get_doctest(source, names, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted and not failed


def test_every_public_name_and_command_is_documented():
    api, commands = (
        (ROOT / f"docs/reference/{name}.md").read_text() for name in ("api", "commands")
    )
    assert [name for name in bwt_tui.__all__ if f"`{name}" not in api] == []
    assert [c.name for c in build_app().registered_commands if f"`{c.name}" not in commands] == []


def test_the_page_of_keys_is_up_to_date():
    assert make_keys.PAGE.read_text() == make_keys.keys_page(), "run `make docs`"


def test_the_page_of_kinds_is_up_to_date():
    assert make_kinds.PAGE.read_text() == make_kinds.kinds_page(), "run `make docs`"


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    broken = []
    for page in [*PAGES, ROOT / "CONTRIBUTING.md"]:
        for name, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page for page in PAGES[1:] if f"({page.relative_to(ROOT)})" not in readme] == []


def test_the_source_names_only_pages_that_exist():
    sources = "".join(path.read_text() for path in ROOT.glob("bwt_tui/**/*.py"))
    named = re.findall(r"docs/[\w/-]+\.md", sources)
    assert named and [name for name in named if not (ROOT / name).exists()] == []
