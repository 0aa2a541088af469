preset: paper
stop: {iterations: 60}
communication: {modes: [write_back, "gossip.py:Gossip"]}
islands: {count: 3, interval: 20, topology: "gossip.py:Star"}
options: {Gossip: {pull: 0.8}}
