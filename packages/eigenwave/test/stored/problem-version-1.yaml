version: 1
kind: bound-states
parameters: { stiffness: 1 }
potential: stiffness*x^2
domain: [-inf, inf]
states: { from: 0, to: 1 }
