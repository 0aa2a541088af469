description: >-
  What is communication between machine swarms worth? Every variant gets 10,000 evaluations, context
  trials included. Unless its name says otherwise, it is the paper's method with the named change.
instances: [la21, la24, la25, la27, la29, la36-la40]
runs: 30
settings: {preset: paper, stop.evaluations: 10000}
variants:
  independent: {}

  write_back: {communication.modes: [write_back]}
  shared_coefficients: {communication.modes: [shared_coefficients]}
  diversity: {communication.modes: [diversity]}
  context: {communication.modes: [context]}
  relink: {communication.modes: [relink]}
  turns: {communication.modes: [turns]}
  bottleneck: {communication.modes: [bottleneck]}
  direct: {decoder.kind: direct}
  both ways: {decoder.reverse_every: 5}

  pso write_back shared: {communication.modes: [write_back, shared_coefficients]}
  blend write_back: {swarm.move: blend, communication.modes: [write_back]}
  blend write_back shared: {swarm.move: blend, communication.modes: [write_back, shared_coefficients]}

  cooperative: {preset: cooperative}
  cooperative no modes: {preset: cooperative, communication.modes: []}
  cooperative no bottleneck:
    preset: cooperative
    communication.modes: [write_back, diversity, shared_coefficients]
  cooperative forward only: {preset: cooperative, decoder.reverse_every: 0}
  cooperative pso: {preset: cooperative, swarm: {move: pso, pso: {cycle: 20, social_end: 1.0}}}

  isolated: {islands: {count: 6, topology: none}}
  ring 5: {islands: {count: 6, topology: ring, interval: 5}}
  ring 15: {islands: {count: 6, topology: ring, interval: 15}}
  ring 40: {islands: {count: 6, topology: ring, interval: 40}}
  torus 15: {islands: {count: 6, topology: torus, interval: 15}}
  full 15: {islands: {count: 6, topology: full, interval: 15}}
  random 15: {islands: {count: 6, topology: random, interval: 15}}
reference: independent
