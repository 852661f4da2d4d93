"""Formats that describe software. All of them write from a biotoolsSchema record."""
