"""The catalogue's rules. Nothing here knows HTTP."""
