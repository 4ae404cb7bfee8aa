"""The README leads to every page, and no link leads nowhere."""

import json
import re

import pytest

from tests.test_packaging import INTEGRATION, ROOT

README = ROOT / "README.md"
PAGES = sorted((ROOT / "docs").rglob("*.md"))


def links(page):
    """Yield the file and the heading of each link within the repository."""
    for path, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        yield (page.parent / path).resolve() if path else page, heading


def headings(page):
    titles = re.findall(r"^#+ (.+)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", [README, *PAGES], ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_has_its_file_and_heading(page):
    for file, heading in links(page):
        assert file.exists()
        assert not heading or heading in headings(file)


def test_the_readme_lists_every_page():
    assert set(PAGES) - {file for file, _ in links(README)} == set()


def test_the_upgrade_notes_lead_to_this_version():
    version = json.loads((INTEGRATION / "manifest.json").read_text())["version"]
    assert f" to {version}\n" in (ROOT / "docs/upgrading.md").read_text()
