"""Runs a function that may never finish."""

import contextlib
import multiprocessing
import signal
import sys
import threading
import traceback
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from .errors import IllPosed, ModelError, Undecided

T = TypeVar("T")
LONGEST = 10**6  # seconds


def check_seconds(seconds: float) -> None:
    if not isinstance(seconds, int | float) or not 0 < seconds <= LONGEST:
        raise ModelError(f"the time limit must be above 0 and at most {LONGEST:,} seconds")


def _report(function: Callable[[], Any], channel: Connection) -> None:
    try:
        outcome = (True, function())
    except (ModelError, IllPosed, Undecided) as error:
        outcome = (False, error)
    except (MemoryError, RecursionError):
        outcome = (False, Undecided("The expressions grew too large."))
    except BaseException:
        outcome = (False, RuntimeError(traceback.format_exc()))
    with contextlib.suppress(OSError):
        channel.send(outcome)


def _child(function: Callable[[], Any], channel: Connection, seconds: float) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then ends this process
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(int(seconds) + 5)  # and if the parent is killed, this process still ends
    with contextlib.redirect_stdout(sys.stderr):  # a claim's own code may print
        _report(function, channel)


def within(seconds: float, function: Callable[[], T]) -> T:
    """The function's result, which must pickle; raises Undecided when the time is up.

    It runs in a forked process, which can be ended in the middle of a FLINT call. Where there is no fork
    it runs in a thread, which is abandoned.
    """
    check_seconds(seconds)
    inbox, channel = multiprocessing.Pipe(duplex=False)
    process = None
    with inbox, channel:
        if "fork" in multiprocessing.get_all_start_methods() and not multiprocessing.current_process().daemon:
            process = multiprocessing.get_context("fork").Process(
                target=_child, args=(function, channel, seconds)
            )
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)  # about BLAS's idle threads
                process.start()
            channel.close()
        else:
            threading.Thread(target=_report, args=(function, channel), daemon=True).start()
        try:
            if not inbox.poll(seconds):
                raise Undecided(f"It was not settled within {seconds:g} seconds.")
            succeeded, value = inbox.recv()
        except EOFError:
            raise Undecided("The computation ended early, probably for lack of memory.") from None
        finally:
            if process:
                process.kill()
                process.join()
    if not succeeded:
        raise value
    return value
