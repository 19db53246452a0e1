"""Loads the Python files and modules that a user names: claims, and solvers under test."""

import contextlib
import hashlib
import importlib
import sys
import traceback
import types
from collections.abc import Iterator
from pathlib import Path

from .errors import ModelError


@contextlib.contextmanager
def _loading(what: str, folder: Path) -> Iterator[None]:
    """Its neighbours can be imported, what it prints stays off standard output, and its crash is bad input."""
    sys.path.insert(0, str(folder))
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == what
        ]
        cause = str(error) if isinstance(error, ModelError) else f"{type(error).__name__}: {error}"
        raise ModelError(f"{what}: " + (f"line {lines[-1]}: " if lines else "") + cause) from None
    finally:
        sys.path.remove(str(folder))


def run_file(path: Path) -> types.ModuleType:
    name = "lqmf_user_" + hashlib.sha256(bytes(path.resolve())).hexdigest()[:12]
    module = sys.modules[name] = types.ModuleType(name)
    module.__file__ = str(path)
    with _loading(str(path), path.resolve().parent):
        exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    return module


def import_module(name: str) -> types.ModuleType:
    with _loading(name, Path.cwd()):
        return importlib.import_module(name)
