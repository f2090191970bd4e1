"""The operations behind the pages, the commands and the Python functions.

Each is a function from a request to a result. A request holds every choice, with None for one that
the user left open, and the operation decides those. `results` has what all results share.

The commands import this package, so it loads nothing itself.
"""
