name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/test.yml

  release:
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
      - name: Check that the tag is the manifest's version
        run: |
          version=$(jq -r .version custom_components/antwatt/manifest.json)
          if [ "$GITHUB_REF_NAME" != "v$version" ]; then
            echo "::error::The tag is $GITHUB_REF_NAME, but manifest.json says $version."
            exit 1
          fi
      - name: Fill in the repository's address
        run: python3 .github/fill_in_address.py
      - name: Build the wheel
        run: pipx run uv build --wheel
      - name: Publish the release, with the wheel and the zip that HACS installs
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          (cd custom_components/antwatt && git ls-files | zip -q ../../antwatt.zip -@)
          gh release create "$GITHUB_REF_NAME" antwatt.zip dist/*.whl --generate-notes --verify-tag
