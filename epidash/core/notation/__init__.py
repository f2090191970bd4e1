"""From typed equations or flows to a model, with hints on what may be a mistake."""
