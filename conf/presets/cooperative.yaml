# The best search without tabu search; docs/communication.md has the study behind it.
stop: {iterations: 2000}
swarm: {particles: 20, move: differential}
decoder: {kind: parameterized, delay: 0.45, reverse_every: 5}
communication: {modes: [write_back, diversity, shared_coefficients, bottleneck]}
