"""`/r0`: what R₀ decides, and R from a model, from data and under control."""
