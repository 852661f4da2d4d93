"""From bytes to a Document and back. Knows the grammar, and no tag's rules."""
