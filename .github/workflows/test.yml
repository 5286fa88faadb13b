# This workflow has never been run. The README says where the project has been tested.
name: test
on: [push, pull_request]
permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install
      # With CI set, xtask refuses to leave out the ndarray backend, and it cannot install OpenBLAS on Windows.
      - if: runner.os == 'Windows'
        shell: bash
        run: env -u CI cargo xtask test --install-deps
      - if: runner.os != 'Windows'
        run: cargo xtask test --install-deps
