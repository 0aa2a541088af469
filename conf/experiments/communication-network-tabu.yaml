description: >-
  How much delay and loss do the modes of the memetic preset bear? Every run refines 8 schedules in each of 24 rounds,
  by 1,000 tabu moves each.
instances: [la21, la24, la25, la27, la29, la36-la40]
runs: 3
settings: {preset: memetic, stop.iterations: 24, swarm.particles: 8, tabu.moves: 1000}
variants:
  memetic: {}
  delay 1: {communication.delay: 1}
  delay 4: {communication.delay: 4}
  loss 0.1: {communication.loss: 0.1}
  loss 0.3: {communication.loss: 0.3}
  no modes: {communication.modes: []}
reference: memetic
