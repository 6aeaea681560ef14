"""Files that are written whole or not at all, and streams that are written in place."""

import errno
import io
import os
import secrets
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import BinaryIO

_MAX_LINKS = 40


def _descriptor_behind(name: str) -> int | None:
    """The number of this process's open file that a name such as /dev/stdout stands for."""
    own_folders = {os.path.realpath(folder) for folder in ("/dev/fd", "/proc/self/fd")}
    for _ in range(_MAX_LINKS):
        folder, last = os.path.split(name)
        if last.isdecimal() and os.path.realpath(folder) in own_folders:
            return int(last)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


def _status(name: str) -> os.stat_result | None:
    try:
        return os.stat(name)
    except FileNotFoundError:
        return None


def is_same_file(first: str, second: str) -> bool:
    """Whether writing to the first would replace the second."""
    statuses = _status(first), _status(second)
    if statuses[0] and statuses[1]:
        return stat.S_ISREG(statuses[0].st_mode) and os.path.samefile(first, second)
    return os.path.realpath(first) == os.path.realpath(second)


@contextmanager
def standard_output() -> Iterator[BinaryIO]:
    if sys.stdout is None or sys.stdout.closed:
        raise ValueError("standard output is closed; write to a file with --output")
    sys.stdout.flush()
    if hasattr(sys.stdout, "buffer"):
        yield sys.stdout.buffer
    else:
        # A notebook or a caller has put a stream of text in its place.
        with io.BytesIO() as stream:
            yield stream
            sys.stdout.write(stream.getvalue().decode())


def _inherit(draft: str, old: os.stat_result) -> None:
    if hasattr(os, "chown"):
        with suppress(PermissionError):  # only the superuser may give a file away
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)
    os.chmod(draft, stat.S_IMODE(old.st_mode))


@contextmanager
def _replacing(name: str, old: os.stat_result | None) -> Iterator[BinaryIO]:
    """Write beside the file, and take its place only once all has gone well."""
    # A rename needs no permission on the file itself, and the superuser needs none at all.
    if old and not (old.st_mode & 0o222 and os.access(name, os.W_OK)):
        raise PermissionError(errno.EACCES, "the file is read-only", name)
    path = os.path.realpath(name)
    draft = os.path.join(os.path.dirname(path), f".ellipcav-{secrets.token_hex(6)}.part")
    permissions = 0o600 if old else 0o666
    try:
        with open(draft, "xb", opener=partial(os.open, mode=permissions)) as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if old:
            _inherit(draft, old)
        os.replace(draft, path)
    except OSError as error:
        if error.filename in (None, draft):
            error.filename = name
        raise
    finally:
        if os.path.exists(draft):
            os.unlink(draft)


@contextmanager
def writing(name: str) -> Iterator[BinaryIO]:
    """A stream for the file, pipe or device of this name."""
    descriptor = _descriptor_behind(name)
    if descriptor is not None:
        # Opening it anew would empty a file to which the shell appends.
        try:
            copy = os.dup(descriptor)
        except OSError as error:
            raise OSError(error.errno, "it is not open", name) from None
        with open(copy, "wb") as stream:
            yield stream
        return
    old = _status(name)
    is_file = stat.S_ISREG(old.st_mode) if old else bool(os.path.basename(name))
    # A pipe or a device cannot be replaced, and a folder fails here with the usual message.
    with _replacing(name, old) if is_file else open(name, "wb") as stream:
        yield stream
