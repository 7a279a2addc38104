"""`python -m lnet_cli`, for machines on which `lnet` is not on the path."""

import sys

from . import main

if __name__ == "__main__":
    sys.exit(main())
