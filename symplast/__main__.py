"""`python -m symplast` is the `symplast` command."""

import sys

from symplast.cli import main

sys.exit(main())
