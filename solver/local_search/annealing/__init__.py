"""Annealing with exact costs, for shops whose moves heads and tails cannot rank."""
