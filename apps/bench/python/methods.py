"""What a user of SciPy writes. The potential is given at the inner points of an even mesh between two walls."""

import numpy as np
from scipy import linalg


def finite_difference(potential, length, kinetic, first, last):
    coupling = kinetic * ((len(potential) + 1) / length) ** 2
    beside = np.full(len(potential) - 1, -coupling)
    return linalg.eigvalsh_tridiagonal(potential + 2 * coupling, beside, select="i", select_range=(first, last))


def sine_basis(potential, length, kinetic, first, last):
    """The discrete variable representation of Colbert and Miller (1992): a Toeplitz less a Hankel matrix."""
    size = len(potential)
    intervals = size + 1
    offsets = np.arange(1, 2 * size + 1)
    band = np.concatenate([[(2 * intervals**2 + 1) / 3], (-1.0) ** offsets / np.sin(np.pi * offsets / (2 * intervals)) ** 2])
    matrix = linalg.toeplitz(band[:size]) - linalg.hankel(band[2 : size + 2], band[size + 1 :])
    matrix *= kinetic * np.pi**2 / (2 * length**2)
    matrix[np.diag_indices(size)] += potential
    return linalg.eigvalsh(matrix, overwrite_a=True)[first : last + 1]


def square_matrix(parts, size):
    if parts is None:
        return None
    entries = np.array(parts["re"], dtype=float)
    return (entries + 1j * np.array(parts["im"]) if "im" in parts else entries).reshape(size, size)
