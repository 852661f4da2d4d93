"""Formats that hold the statements themselves."""
