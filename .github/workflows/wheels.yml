# Builds the wheels for x86-64 and arm64, with the settings in pyproject.toml.
#
# NOT RUN: this workflow has never been run, since cibuildwheel needs container images that the
# project's CI cannot reach. `make wheel` uses the same repair and the same test, and CI runs that.
name: wheels

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - run: pipx run cibuildwheel==4.3.5 --output-dir dist
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.runner }}
          path: dist/*.whl
