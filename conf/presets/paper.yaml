# Yen and Ivers (2009) as published: independent swarms that share nothing but makespans.
stop: {iterations: 2000}
swarm: {particles: 20, move: pso}
decoder: {kind: non_delay}
communication: {modes: []}
