"""The `redundancy` command."""

import signal
import sys

from . import _native


def main() -> int:
    # Python's handler would never get its turn, so the command meets Ctrl-C as it does on its own.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["redundancy", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
