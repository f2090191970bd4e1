"""Growth curves and compartment models as fitting problems, and the diagnostics of their fits."""
