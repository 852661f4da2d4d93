"""The client of a catalogue, behind `push` and `pull`."""
