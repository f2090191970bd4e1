"""The methods that a student can follow by hand, and their stability under noise."""
