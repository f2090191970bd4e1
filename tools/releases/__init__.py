"""The parts of `tools.record_release`. They record the release's code, and not today's.

`cases.toml` lists what is recorded, and `inputs/` holds the files that those cases read.

- `export` takes a revision out of git and runs its code.
- `commands`, `notebook`, `pages`, `storage`, `lesson_work`, `settings` and `names` each record one
  kind of promise.
- `outputs` turns an output into plain data, and `record` writes and reads a record's folder.
"""
