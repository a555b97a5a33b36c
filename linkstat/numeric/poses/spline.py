"""A mechanism's state between the strokes at which it is known."""

import numpy as np

from linkstat.plane import by_piece


class Spline:
    """Cubic Hermite pieces through `states` with their `tangents`, one row for each of the rising `strokes`."""

    def __init__(self, strokes: np.ndarray, states: np.ndarray, tangents: np.ndarray) -> None:
        self.strokes, self.states, self.tangents = strokes, states, tangents
        self._widths, rise = np.diff(strokes), np.diff(states.T)
        first, last = (self._widths * each.T for each in (tangents[:-1], tangents[1:]))
        self._powers = np.stack([first + last - 2 * rise, 3 * rise - 2 * first - last, first, states[:-1].T], axis=1)

    def __call__(self, strokes: np.ndarray, entries: np.ndarray | None = None) -> np.ndarray:
        """The states; or only these entries of them, the others being zero."""
        if len(self.strokes) == 1:
            return np.repeat(self.states, len(strokes), axis=0)
        spread = by_piece(self.strokes[1:-1], strokes)
        part = np.clip((strokes - spread(self.strokes[:-1])) / spread(self._widths), 0, 1)
        found = np.zeros((len(self._powers), len(strokes)))
        for rows in [slice(None)] if entries is None else entries:  # one by one, to stay in the cache
            values, powers = found[rows], spread(self._powers[rows])
            for power in range(3):
                values += powers[..., power, :]
                values *= part
            values += powers[..., 3, :]
        return found.T

    def with_knots(self, strokes: np.ndarray, states: np.ndarray, tangents: np.ndarray) -> "Spline":
        joined = [
            np.concatenate(pair) for pair in ((self.strokes, strokes), (self.states, states), (self.tangents, tangents))
        ]
        order = np.unique(joined[0], return_index=True)[1]
        return Spline(*(each[order] for each in joined))
