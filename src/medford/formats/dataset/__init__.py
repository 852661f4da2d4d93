"""Formats that describe a dataset. All of them write from one crosswalk."""
