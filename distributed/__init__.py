"""Where the search runs: the Ray runtime, actors, placements, recovery and fan-out."""
