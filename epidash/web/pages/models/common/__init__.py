"""What the tabs of `/models` share."""
