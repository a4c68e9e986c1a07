# Tunnelling doublets: every level below the top of the barrier.
kind: bound-states
potential: x^4 - 10*x^2
domain: [-inf, inf]
states: { between: [-25, 0] }
tolerance: 1e-12
