"""Yen and Ivers' method: a swarm for each machine, and their coordinator."""
