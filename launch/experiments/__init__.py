"""Experiments: instances × variants × seeds, from the file that describes them to their folder."""
