"""Writes the repository's address and owner into the manifest, which is the only file that names them."""

import json
import os
from pathlib import Path

MANIFEST = Path("custom_components/antwatt/manifest.json")

repository = os.environ["GITHUB_REPOSITORY"]
address = f"{os.environ['GITHUB_SERVER_URL']}/{repository}"
manifest = json.loads(MANIFEST.read_text())
manifest["documentation"], manifest["issue_tracker"] = address, f"{address}/issues"
manifest["codeowners"] = manifest["codeowners"] or [f"@{repository.partition('/')[0]}"]
MANIFEST.write_text(json.dumps(manifest, indent=2) + "\n")
