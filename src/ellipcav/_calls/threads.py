"""Share a job's points among threads. They live for one call, so a fork misses none."""

import threading
from collections.abc import Callable

# Enough that a thread with slow points does not keep the others waiting.
_CHUNKS_PER_THREAD = 16


def run_in_threads(
    run: Callable[[int, int, Callable[[], None]], None], size: int, block: int, workers: int
) -> None:
    """`run` takes a range of points, and a function that raises once the work should stop."""
    from concurrent.futures import CancelledError, ThreadPoolExecutor  # slow to import

    chunk = block * (1 + size // (block * workers * _CHUNKS_PER_THREAD))
    stopped = threading.Event()

    def poll() -> None:
        if stopped.is_set():
            raise CancelledError

    with ThreadPoolExecutor(workers) as pool:
        try:
            starts = range(0, size, chunk)
            for _ in pool.map(lambda start: run(start, min(start + chunk, size), poll), starts):
                pass
        finally:
            stopped.set()
