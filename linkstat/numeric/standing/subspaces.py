"""Linear algebra on stacks of matrices whose entries are near one, and whose rank may change along the stack."""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from linkstat.errors import NoAnswerError
from linkstat.numeric.system.equations import RANK_TOLERANCE

# Each choice is worked through in full, so more would take minutes.
MOST_CHOICES = 2000


class TooManyContactsError(NoAnswerError):
    """There are more ways to slip, tip or share the load than can be tried."""


def times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return np.asarray((matrices @ vectors[..., None])[..., 0])


def pseudo_inverse(matrices: np.ndarray) -> np.ndarray:
    """Its tolerance is absolute, unlike numpy's, so a matrix of mere rounding errors counts as zero."""
    left, values, right = np.linalg.svd(matrices, full_matrices=False)
    inverted = np.divide(1, values, out=np.zeros_like(values), where=values > RANK_TOLERANCE)
    return np.asarray((right.swapaxes(-1, -2) * inverted[..., None, :]) @ left.swapaxes(-1, -2))


def _distinct_rows(bases: np.ndarray) -> list[int]:
    """Without those that are zero, or parallel to an earlier one, all along the stack."""
    lengths = np.linalg.norm(bases, axis=-1, keepdims=True)
    ways = np.divide(bases, lengths, out=np.zeros_like(bases), where=lengths > RANK_TOLERANCE)

    def are_parallel(first: np.ndarray, second: np.ndarray) -> bool:
        apart = np.minimum(abs(first - second).max(axis=-1), abs(first + second).max(axis=-1))
        return bool(np.all(apart <= RANK_TOLERANCE))

    kept: list[int] = []
    for row in range(bases.shape[1]):
        if ways[:, row].any() and not any(are_parallel(ways[:, row], ways[:, other]) for other in kept):
            kept.append(row)
    return kept


def _choices(rows: list[int], count: int) -> Iterator[list[int]]:
    if math.comb(len(rows), count) > MOST_CHOICES:
        raise TooManyContactsError(
            "there are too many contacts to try every way in which they may slip or lift; "
            "merge those that lie side by side, or make a pin of one that cannot slip"
        )
    return map(list, combinations(rows, count))


def _bases(matrices: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each rank above zero: which matrices have it, and orthonormal bases of their columns."""
    left, values, _ = np.linalg.svd(matrices, full_matrices=False)
    ranks = np.sum(values > RANK_TOLERANCE, axis=-1)
    for rank in np.unique(ranks[ranks > 0]):
        yield ranks == rank, left[ranks == rank][..., :rank]


def spanning_rows(matrices: np.ndarray) -> Iterator[list[int]]:
    """Every set of as many rows as the rank that is independent somewhere in the stack."""
    for _, bases in _bases(matrices):
        not_zero = np.flatnonzero(abs(bases).max(axis=(0, 2)) > RANK_TOLERANCE)
        for rows in _choices(not_zero.tolist(), bases.shape[-1]):
            if np.any(np.linalg.svd(bases[:, rows], compute_uv=False)[:, -1] > RANK_TOLERANCE):
                yield rows


def elementary_vectors(matrices: np.ndarray) -> np.ndarray:
    """The combinations of the columns that have the most zeros, by vector and then by matrix.

    Each has 1 for its largest entry, or is zero for a matrix in which it does not exist. Any other combination is a
    sum of them with no change of sign (Rockafellar, "The elementary vectors of a subspace", 1969).
    """
    found = []
    for among, bases in _bases(matrices):
        for rows in _choices(_distinct_rows(bases), bases.shape[-1] - 1):
            _, values, right = np.linalg.svd(bases[:, rows])
            vectors = times(bases, right[:, -1])
            vectors /= np.take_along_axis(vectors, abs(vectors).argmax(axis=-1)[:, None], axis=-1)
            vectors[abs(vectors) <= RANK_TOLERANCE] = 0
            vectors[np.any(values <= RANK_TOLERANCE, axis=-1)] = 0
            if vectors.any():
                found.append(np.zeros(matrices.shape[:2]))
                found[-1][among] = vectors
    return np.reshape(found, (len(found), *matrices.shape[:2]))
