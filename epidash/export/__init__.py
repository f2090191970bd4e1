"""A scenario as a script in Python or R that needs no Epidash.

- `scripts` has the entry point, `script_for`.
- `plan` finds out what a scenario's script needs, with the times from `switch_times`.
- `writer` has the parts that both languages share, and `python` and `r` have the rest.
- `formulas` spells the rates, `names` keeps names apart, and `layout` keeps text from being code.
- `comments` has the explanations that both languages use.

`reading` writes the command that reads a file as a page has.
"""
