"""Epidash: an epidemic laboratory for the classroom."""
