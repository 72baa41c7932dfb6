name: nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  regress:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    env:
      FAULTLINE_CIRCUITS: ${{ github.workspace }}/circuits/public
    steps:
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        with:
          path: circuits/public
          key: circuits-${{ hashFiles('circuits/manifest.tsv') }}
      - run: scripts/setup
      - run: scripts/build
      - run: scripts/fetch-circuits
      - run: build/faultline regress suites/nightly.suite --junit build/nightly.xml
      - run: scripts/test-package
      - run: scripts/test-threads
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: junit
          path: build/nightly.xml
