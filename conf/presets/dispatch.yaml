# A baseline: the one schedule of a dispatching rule. `rule` is spt, lpt, mwr, fifo or random.
method: dispatch
stop: {iterations: 1}
