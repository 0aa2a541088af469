# A baseline: one PSO swarm over a permutation with repetition, which the paper argues against.
stop: {iterations: 2000}
swarm: {particles: 20, move: pso, layout: single}
decoder: {kind: semi_active}
