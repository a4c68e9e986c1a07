kind: bound-states
potential: 100 * (exp(-4*x) - 2*exp(-2*x))
domain: [-inf, inf]
states: all
