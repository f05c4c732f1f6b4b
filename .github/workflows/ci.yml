name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        versions: [locked, floors]
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0    # pip installs from this clone's git URL
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: bash .ci/run ${{ matrix.versions }}
