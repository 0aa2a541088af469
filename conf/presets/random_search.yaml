# A baseline: new random priority lists in every round.
stop: {iterations: 2000}
swarm: {particles: 20, move: random}
