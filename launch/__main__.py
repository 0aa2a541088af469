"""`python -m swarmshop`."""

import sys

from swarmshop.cli import main

if __name__ == "__main__":
    sys.exit(main())
