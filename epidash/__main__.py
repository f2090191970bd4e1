"""`python -m epidash`."""

import sys

from epidash.cli.main import main

sys.exit(main())
