# The vibrational levels of H35Cl in a Morse model, counted from the bottom of the well.
kind: bound-states
potential: De * (1 - exp(-a * (r - re)))^2
parameters: { De: 37255, a: 1.8677, re: 1.2746 }
domain: [0, inf]
mass: 0.9796
units: { energy: cm-1, length: angstrom, mass: u }
states: { from: 0, to: 4 } # or: all
