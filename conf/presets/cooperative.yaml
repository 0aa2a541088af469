# The best search without tabu search; docs/communication.md has the study behind it.
stop: {iterations: 2000}
swarm: {particles: 20, move: pso, pso: {cycle: 20, social_end: 1.0}}
decoder: {kind: parameterized, delay: 0.3}
communication: {modes: [write_back, diversity, shared_coefficients, bottleneck]}
