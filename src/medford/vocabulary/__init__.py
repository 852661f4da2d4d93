"""Terms, value types and profiles. A term is defined once, as data; no file is read here."""
