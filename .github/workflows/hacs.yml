name: HACS

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    # The rules change without a commit here.
    - cron: "17 4 * * 1"

permissions:
  contents: read

jobs:
  validate:
    runs-on: ubuntu-latest
    steps:
      - uses: hacs/action@main
        with:
          category: integration
