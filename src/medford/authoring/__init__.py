"""Helps to write .mfd files: drafts, templates, layout, repairs, diff and merge."""
