"""`/lessons`: the list of lessons. A step itself stands beside its page."""
