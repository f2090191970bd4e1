"""What the tabs of `/agents` share."""
