"""Compartment models: their declaration, their solvers and what can be read off a run."""
