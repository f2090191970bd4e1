"""The solvers: adaptive, fixed-step, stochastic and spatial."""
