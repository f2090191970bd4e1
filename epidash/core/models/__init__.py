"""A compartment model: its flows and rates, their compiled form, and a scenario with events."""
