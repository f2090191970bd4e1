"""`/models`: a compartment model that follows the sliders."""
