"""What follows from a model: key figures, R₀, sensitivity and closed forms."""
