import itertools
import socket
from fractions import Fraction

import pytest
from reference import assert_encloses

import lqmf_sym as lq
from lqmf_sym.batch import executors

# X = √q for q > 0, and there is no solution otherwise.
ROOTS = lq.Care(0, 1, "p * q", "1/r", symbols={"p": 1, "q": 1, "r": 1})
SWEEP = ("--set", "gamma=0:2:0.05", "--json", "--times", "1")


def test_steps_are_exact_and_both_ends_count():
    results = list(lq.solve_many(ROOTS, {"q": "0.09:-0.01:-0.01"}))
    assert [Fraction(r.symbols["q"]) for r in results] == [Fraction(k, 100) for k in range(9, -2, -1)]
    assert [r.status for r in results] == ["certified"] * 9 + ["ill-posed"] * 2
    assert_encloses(results[0].values["X"], "0.3")


def test_a_grid_varies_its_last_symbol_fastest():
    results = lq.solve_many(ROOTS, {"p": "1:2:1", "q": "1/3:1:1/3"})
    assert [(r.symbols["p"], r.symbols["q"]) for r in results] == list(
        itertools.product("12", ["1/3", "2/3", "1"])
    )


def test_an_invalid_point_is_a_row():
    assert [r.status for r in lq.solve_many(ROOTS, {"r": "0:1:1"})] == ["error", "certified"]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_vast_sweep_streams(jobs):
    results = lq.solve_many(ROOTS, {"q": "4:9000000:1"}, jobs=jobs)
    assert_encloses(next(results).values["X"], 2)
    results.close()


@pytest.mark.parametrize("sweep", ["0:1", "0:1:0", "1:0:1", "0:1e9:1", "0:x:1"])
def test_bad_sweeps(lqmf, examples, sweep):
    run = lqmf("solve", examples / "example5.toml", "--set", f"gamma={sweep}")
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)


def test_processes_and_a_cluster_give_the_same_output(lqmf, examples):
    from distributed import LocalCluster

    serial = lqmf("solve", examples / "example5.toml", *SWEEP)
    assert serial.code == 0
    assert [line["reason"] for line in serial.lines] == [None] * 19 + ["imaginary-axis"] * 12 + [None] * 10
    assert lqmf("solve", examples / "example5.toml", *SWEEP, "--jobs", 2).out == serial.out
    with LocalCluster(
        n_workers=2, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        remote = lqmf("solve", examples / "example5.toml", *SWEEP, "--scheduler", cluster.scheduler_address)
    assert (remote.code, remote.out) == (0, serial.out)


def test_an_unreachable_scheduler(lqmf, examples, monkeypatch):
    monkeypatch.setattr(executors, "CONNECT_SECONDS", 0.5)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        run = lqmf("solve", examples / "example5.toml", "--scheduler", f"127.0.0.1:{unused.getsockname()[1]}")
    assert (run.code, run.out) == (2, "") and "cannot be reached" in run.err and "Traceback" not in run.err
