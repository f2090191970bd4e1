"""Fitting curves and compartment models to counts, and saying how far to trust them."""
