name: Hassfest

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
      - uses: actions/checkout@v5
      # Hassfest checks every manifest that it finds, and the simulated home is not published.
      - run: rm -r demo
      - run: python3 .github/fill_in_address.py
      - uses: home-assistant/actions/hassfest@master
