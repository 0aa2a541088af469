description: >-
  The main comparisons with tabu search on, and so what each ingredient of the memetic preset is
  worth. Every variant refines 96 schedules by 8,000 moves each.
instances: [ta21-ta30]
runs: 16
settings: {stop.evaluations: 96, swarm.particles: 6, tabu.moves: 8000}
variants:
  memetic: {}

  restarts: {swarm: {move: random, start: random}, communication.modes: []}
  independent pso: {swarm.move: pso, communication.modes: []}
  pso write_back: {swarm.move: pso, communication.modes: [write_back]}
  pso: {swarm.move: pso}
  differential: {swarm.move: differential}

  no write_back: {communication.modes: [diversity, shared_coefficients]}
  no shared_coefficients: {communication.modes: [write_back, diversity]}
  no diversity: {communication.modes: [write_back, shared_coefficients]}
  direct: {decoder.kind: direct}
  both ways: {decoder.reverse_every: 1}

  with context: {communication.modes: [write_back, diversity, shared_coefficients, context]}
  with bottleneck: {communication.modes: [write_back, diversity, shared_coefficients, bottleneck]}
  with turns: {communication.modes: [write_back, diversity, shared_coefficients, turns]}
  with relink:
    communication: {modes: [write_back, diversity, shared_coefficients, relink], relink.patience: 3}

  isolated: {swarm.particles: 3, islands: {count: 2, topology: none}}
  ring: {swarm.particles: 3, islands: {count: 2, topology: ring, interval: 4}}
reference: memetic
