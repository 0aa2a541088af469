"""The numbers behind an experiment's report."""
