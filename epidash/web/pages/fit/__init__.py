"""`/fit`: a model against real counts, and how far the result can be trusted."""
