"""What all layers need of the machine: compiled loops, caches in memory, and a private folder."""
