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
      - name: Build the wheel
        run: pipx run uv build --wheel
      - name: Publish the release, with the wheel and a zip for installing by hand
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          git archive --prefix=antwatt/ --output=antwatt.zip HEAD:custom_components/antwatt
          gh release create "$GITHUB_REF_NAME" antwatt.zip dist/*.whl --generate-notes --verify-tag
