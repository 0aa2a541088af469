description: >-
  The gap against the number of islands, at equal iterations for each island. The results do not
  depend on the placement, so a small machine computes exactly what a large cluster would find.
instances: [ta21-ta30]
runs: 1
settings: {stop.iterations: 12, swarm.particles: 6, tabu.moves: 3000, islands.interval: 3}
grid:
  islands.count: [1, 4, 16, 64]
variants:
  ring: {islands.topology: ring}
