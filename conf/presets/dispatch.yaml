# A baseline: the one schedule of a dispatching rule. `rule` is spt, lpt, mwr, fifo, random, edd or atc.
method: dispatch
stop: {iterations: 1}
