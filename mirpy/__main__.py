"""``python -m mirpy``."""

import sys

from mirpy.cli import main

if __name__ == "__main__":
    sys.exit(main())
