"""A time axis on which warp is squeezed, and the thinning of long logs to fit it."""

from collections.abc import Sequence

import numpy as np

from autopilot.flightlog.reader import Array, Log

# Of the time flown outside warp: the most that one warp takes up, and that all of them do.
WARP_SHARE, ALL_WARPS_SHARE = 0.04, 0.3
BUCKETS = 900
_LABELS = 9
_ROUND_SECONDS = (0.1, 0.5, 1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1200, 1800, 3600, 7200, 21600)


class Timescale:
    """One for all the flights on a page: a stretch is squeezed only if none was flying it."""

    def __init__(self, logs: Sequence[Log]) -> None:
        end = max([1.0, *(log.ticks["time_s"].max(initial=0) for log in logs)])
        self._flown = _merged([(0.0, 0.0), (end, end), *(s for log in logs for s in _flown(log))])
        self._times = np.array(self._flown).ravel()
        widths = np.diff(self._times)
        share = min(WARP_SHARE, ALL_WARPS_SHARE / len(self._flown))
        widths[1::2] = np.minimum(widths[1::2], max(share * widths[::2].sum(), 1.0))
        self._places = np.concatenate([[0], np.cumsum(widths)])
        self.width = float(self._places[-1])
        squeezed = np.flatnonzero(widths < np.diff(self._times))
        self.warps = [(float(self._places[i]), float(self._places[i + 1])) for i in squeezed]

    def place(self, seconds: Array | float) -> Array:
        return np.asarray(np.interp(seconds, self._times, self._places))

    def labels(self) -> dict[float, str]:
        """Round times outside warp, by their places."""
        room = self.width / _LABELS
        every = next((s for s in _ROUND_SECONDS if s >= room / 2), room)
        labels: dict[float, str] = {}
        last = -np.inf
        for start, end in self._flown:
            rounds = np.arange(np.ceil(start / every), end // every + 1) * every
            for seconds in rounds if len(rounds) else [start]:
                if (place := float(self.place(seconds))) - last >= room * 0.75:
                    labels[place], last = clock(seconds) if every >= 1 else f"{seconds:g} s", place
        return labels


def clock(seconds: float) -> str:
    """Such as 4:05 or 27:04:05. Not in days, which on Kerbin have six hours."""
    minutes, second = divmod(round(max(seconds, 0)), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"


def peaks(places: Array, values: Array) -> Array:
    """The rows to draw: the ends, and each bucket's least, greatest and first unknown value."""
    if len(values) <= 2 * BUCKETS:
        return np.arange(len(values))
    places = np.maximum.accumulate(places)
    edges = np.unique(np.searchsorted(places, np.linspace(places[0], places[-1], BUCKETS)))
    rows = {0, len(values) - 1}
    for start, bucket in zip(edges, np.split(values, edges[1:]), strict=True):
        unknown = np.isnan(bucket)
        if unknown.any():
            rows.add(start + unknown.argmax())
        if not unknown.all():
            rows.update((start + np.nanargmin(bucket), start + np.nanargmax(bucket)))
    return np.array(sorted(rows))


def _flown(log: Log) -> list[tuple[float, float]]:
    times, unwarped = log.ticks["time_s"], log.ticks["warp_rate"] <= 1
    changes = np.flatnonzero(np.diff(unwarped, prepend=False, append=False))
    return [(times[a], max(times[a], times[b - 1])) for a, b in changes.reshape(-1, 2)]


def _merged(spans: list[tuple[float, float]]) -> list[tuple[float, float]]:
    merged: list[tuple[float, float]] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end))
        else:
            merged.append((start, end))
    return merged
