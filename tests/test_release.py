"""A release names the repository that it is made in."""

import json
import shutil
import subprocess
import sys

from tests.test_packaging import INTEGRATION, ROOT, read


def test_the_address_is_filled_in_and_nothing_else_changes(tmp_path):
    (folder := tmp_path / "custom_components/antwatt").mkdir(parents=True)
    shutil.copy(INTEGRATION / "manifest.json", folder)
    env = {"GITHUB_SERVER_URL": "https://example.org", "GITHUB_REPOSITORY": "owner/name"}

    subprocess.run([sys.executable, ROOT / ".github/fill_in_address.py"], cwd=tmp_path, env=env, check=True)

    address = {
        "documentation": "https://example.org/owner/name",
        "issue_tracker": "https://example.org/owner/name/issues",
    }
    filled = json.loads((folder / "manifest.json").read_text())
    assert list(filled.items()) == list((read("manifest.json") | address | {"codeowners": ["@owner"]}).items())


def test_hacs_installs_the_zip_that_is_made_after_the_address_is_filled_in():
    hacs, workflow = json.loads((ROOT / "hacs.json").read_text()), (ROOT / ".github/workflows/release.yml").read_text()
    assert hacs["zip_release"]
    assert workflow.index("fill_in_address.py") < workflow.index("uv build") < workflow.index(hacs["filename"])
