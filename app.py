"""The WSGI entry: `gunicorn app:server`, or `python app.py`."""

import sys

from epidash.cli.main import main

if __name__ == "__main__":
    sys.exit(main())

from epidash.web.app import create_app  # after `main`, which says at once what it is doing

server = create_app().server
