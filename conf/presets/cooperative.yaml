# The best search without tabu search; docs/communication.md has the study behind it.
stop: {iterations: 2000}
swarm: {particles: 20, move: blend}
decoder: {kind: parameterized}
communication: {modes: [write_back, diversity, shared_coefficients, bottleneck]}
