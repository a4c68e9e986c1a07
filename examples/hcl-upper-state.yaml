# A model of an excited state for hcl-morse.yaml: shallower, softer and longer.
kind: bound-states
potential: Te + De * (1 - exp(-a * (r - re)))^2
parameters: { Te: 77000, De: 25000, a: 1.6, re: 1.4 }
domain: [0, inf]
mass: 0.9796
units: { energy: cm-1, length: angstrom, mass: u }
states: { from: 0, to: 5 }
