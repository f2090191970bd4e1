"""The Python interface, which `import epidash` offers. `docs/notebook.md` teaches it.

`models`, `outbreaks`, `fitting` and `crowds` have the six functions. Each turns its arguments into
a request of `epidash.operations`, and the result into pandas objects and sentences.
"""
