"""The WSGI entry: `gunicorn app:server`, or `python app.py`."""

import sys

from epidash.cli.main import main
from epidash.web.app import create_app

if __name__ == "__main__":
    sys.exit(main())

server = create_app().server
