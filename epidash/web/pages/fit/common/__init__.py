"""What the tabs of `/fit` share."""
