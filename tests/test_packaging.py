"""The project as users install it. The dependencies are those of this environment, so nothing is fetched."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]
SCRIPT = """
import sys
sys.meta_path[:] = [finder for finder in sys.meta_path if "editable" not in repr(finder).lower()]
import lqmf_sym as lq
from lqmf_sym import cli
from lqmf_sym.claims import load_claims
print(lq.__file__)
print(lq.verify(*(claim for claim in load_claims() if claim.where == "Example 6")).summary())
sys.exit(cli.run(["solve", sys.argv[1], "--digits", "10"]))
"""


def run(*command, **options):
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE, **options).stdout


@pytest.mark.parametrize("route", ["wheel", "git", "checkout"])
def test_an_installed_copy_verifies_and_solves(tmp_path, route):
    source, site = tmp_path / "source", tmp_path / "site"
    for name in ("lqmf_sym", "proofs"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    target = source
    if route == "wheel":
        run(*PIP, "wheel", *OFFLINE, source, "-w", tmp_path)
        (target,) = tmp_path.glob("*.whl")
    if route == "git":
        if not shutil.which("git"):
            pytest.skip("needs git")
        for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "copy"]):
            run("git", "-c", "user.name=test", "-c", "user.email=test@localhost", *step, cwd=source)
        target = f"git+{source.as_uri()}"
    run(*PIP, "install", *OFFLINE, "--no-compile", "--target", site, target)
    folder = source if route == "checkout" else tmp_path
    example = ROOT / "examples" / "example5.toml"
    out = run(sys.executable, "-c", SCRIPT, example, cwd=folder, env=os.environ | {"PYTHONPATH": str(site)})
    assert out.startswith(str(source if route == "checkout" else site))
    assert "7 certified" in out and "2.318525035" in out
    assert (site / "bin" / "lqmf").exists()
