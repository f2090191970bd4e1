"""`/`: what Epidash is, something to play with, and the way in."""
