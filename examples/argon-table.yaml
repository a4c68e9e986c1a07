# The argon dimer from a table, continued by its dispersion tail.
kind: bound-states
potential:
  table: argon.dat
  tail: { limit: 0, power: 6 }
mass: 39.9624/2
units: { energy: cm-1, length: angstrom, mass: u }
states: all
