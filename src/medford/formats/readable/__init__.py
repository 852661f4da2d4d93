"""Formats for people to read."""
