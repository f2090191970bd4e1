"""An agent-based SIR model in a square, in several towns, or on a contact network.

`crowd` has the settings, and `people` the initial state. `run` makes one run with the loops in
`kernel`, and `ensemble` many. `theory` and `percolation` have the analytical predictions.
"""
