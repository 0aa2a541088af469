import numpy as np

D = dict(
    bias=1.0,
    bypass=1,
    bar=2,
    far=0.85,
    base=0.3,
    stop=0.2,
    own=0.8,
    lax=1.0,
    a8=0,
    a9=0,
    any=0.15,
    transfer=0.15,
    swap=0.3,
    job=0.5,
    family=0.3,
    batch=0.3,
    go=0.5,
    free=0.03,
    b8=0,
    b9=0,
    hot=2.5,
    cold=0.3,
    within=0.5,
    ties=0.05,
    warm=0.5,
    scale=1,
    claim=2,
    rounds=8,
    parts=0,
    mult=1,
)
T = np.array(list(D.values()), float)


def put(**kw):
    for k, v in kw.items():
        D[k] = v
    T[:] = list(D.values())
