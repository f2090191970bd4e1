"""The job runner of a server without Redis: `python -m epidash.web.runner FOLDER OWNER_PID`.

`jobs/local_queue.py` starts it and keeps it alive. It joins the queue to the pages, which the
folder `jobs` knows nothing of.
"""

import sys
from contextlib import suppress
from pathlib import Path

import psutil

from epidash.runtime.libraries import import_libraries
from epidash.web.jobs.local_queue import run_jobs
from epidash.web.server.warming import load_files
from epidash.web.site import draw_for_job

if __name__ == "__main__":
    with suppress(psutil.NoSuchProcess):
        owner = psutil.Process(int(sys.argv[2]))
        import_libraries()
        load_files()
        run_jobs(Path(sys.argv[1]), owner, draw_for_job)
