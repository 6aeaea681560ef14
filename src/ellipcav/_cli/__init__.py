"""The `ellipcav` command: its entry point, and how each kind of failure ends."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

from .._messages import notices, progress
from .options import prepare_words
from .parser import build_parser
from .writing.delivery import deliver

USER_ERROR = 2
# A shell reports a death by a signal as 128 plus its number. Windows has no SIGPIPE.
_INTERRUPTED, _BROKEN_PIPE = 130, 141


@contextmanager
def _progress_bar(what: str, total: int) -> Iterator[Callable[[int], object]]:
    from tqdm import tqdm

    with tqdm(desc=what, total=total, delay=0.5, leave=False, unit="", unit_scale=True) as bar:
        yield bar.update


def _tell(kind: str, message: object) -> None:
    if sys.stderr is not None:
        with suppress(
            OSError, ValueError
        ):  # it is closed or full, and there is no one else to tell
            print(f"ellipcav: {kind}:", " ".join(str(message).split()), file=sys.stderr)


def _complain(message: object) -> int:
    _tell("error", message)
    return USER_ERROR


def _flush_output() -> None:
    if sys.stdout is None or sys.stdout.closed:
        return
    try:
        sys.stdout.flush()
    except OSError:
        # Python flushes once more as it exits, and that must not fail in its turn.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def _run(words: Sequence[str]) -> list[str]:
    """Return the notices, which wait so that a mistake gives its one line alone."""
    told: list[str] = []
    has_terminal = sys.stderr is not None and not sys.stderr.closed and sys.stderr.isatty()
    with ExitStack() as undo:
        undo.callback(_flush_output)
        if threading.current_thread() is threading.main_thread():
            # A plain kill must unwind as Ctrl-C does, so that no unfinished file stays behind.
            previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
            undo.callback(signal.signal, signal.SIGTERM, previous or signal.SIG_DFL)
        bar = progress.listener.set(_progress_bar if has_terminal else None)
        undo.callback(progress.listener.reset, bar)
        undo.callback(notices.listener.reset, notices.listener.set(told.append))
        try:
            deliver(build_parser().parse_args(prepare_words(words)))
        except ValueError as error:
            # A skipped row or a guessed column may be the cause.
            raise ValueError("; note: ".join([str(error), *dict.fromkeys(told)])) from None
    return told


def main(words: Sequence[str] | None = None) -> int:
    try:
        told = _run(sys.argv[1:] if words is None else words)
    except BrokenPipeError:
        return _BROKEN_PIPE
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        return _complain(f"{error.filename}: {error.strerror}" if error.filename else error)
    except MemoryError:
        return _complain("out of memory; ask for fewer points or modes")
    except (ValueError, ModuleNotFoundError) as error:
        return _complain(error)
    for notice in dict.fromkeys(told):
        _tell("warning", notice)
    return 0
