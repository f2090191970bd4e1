"""Speed, as ratios to a fair baseline within one run: `make bench`."""
