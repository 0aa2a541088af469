# The default: every decoded schedule is refined by local search, and the swarms blend the results.
stop: {time_limit: 10}
swarm: {particles: auto, move: blend, start: constructed}
decoder: {kind: active}
tabu: {moves: auto, sweeps: auto}
communication: {modes: [write_back, diversity, shared_coefficients]}
islands: {count: auto, interval: 2}
