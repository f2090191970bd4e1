"""The numerical core: arrays and frozen dataclasses in and out, and no input or output."""
