"""Annealing the makespan in sweeps through the whole schedule."""
