"""Reproduction numbers."""
