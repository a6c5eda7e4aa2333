"""`python -m zipopt`."""

import sys

from zipopt.cli import main

if __name__ == "__main__":
    sys.exit(main())
