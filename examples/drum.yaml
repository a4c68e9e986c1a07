# The round modes of a drum. The eigenvalues are the squares of the zeros of J0.
kind: sturm-liouville
p: r
w: r
domain: [0, 1]
states: { from: 0, to: 4 }
