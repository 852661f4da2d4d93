"""The language server: what the other layers know, in the terms of an editor."""
