import functools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings

import lqmf_sym as lq
from lqmf_sym.testing import care_problems, game_models, social_models
from lqmf_sym.testing.search import search

STRATEGIES = {"care": care_problems, "social": social_models, "game": game_models}


@functools.cache
def drawn(problem, family, count=150, **options):
    models = []
    search(STRATEGIES[problem](family=family, **options), models.append, count, 0)
    return models


def reason(model):
    return next(lq.solve_many(model, digits=5)).reason


def doubles(model):
    return {key: np.asarray(getattr(model, key), float) for key in model.to_dict() if key != "problem"}


@pytest.mark.parametrize("family", ["regular", "ill-conditioned", "ill-posed"])
@pytest.mark.parametrize("problem", STRATEGIES)
def test_each_family_keeps_its_promise_in_exact_doubles(problem, family):
    models = drawn(problem, family)
    assert len(models) == 150 and {model.states for model in models} == {1, 2, 3, 4}
    assert {r.status for r in lq.solve_many(models, digits=5)} == {
        "ill-posed" if family == "ill-posed" else "certified"
    }
    assert all(type(model)(**doubles(model)) == model for model in models)


@pytest.mark.parametrize("problem", ["social", "game"])
@pytest.mark.parametrize("family", ["regular", "ill-posed"])
def test_coupled_and_larger_models(problem, family):
    models = drawn(problem, family, 30, coupled=True, max_states=8)
    assert all((reason(model) is None) == (family == "regular") for model in models)
    assert any(np.any(model.G) and np.any(model.f) and model.states > 4 for model in models)


def indefinite(X):
    values = np.linalg.eigvalsh(X)
    return values[0] < -1e-9 and values[-1] > 1e-9


def uncontrollable(A, B):
    return np.linalg.matrix_rank(np.hstack([np.linalg.matrix_power(A, k) @ B for k in range(len(A))])) < len(
        A
    )


REGULAR = {
    "unstable A": lambda A, rho, **_: np.linalg.eigvals(A).real.max() > rho / 2 + 0.1,
    "uncontrollable": lambda A, B, **_: uncontrollable(A, B) and B.any(),
    "indefinite Q": lambda Q, **_: indefinite(Q),
    "indefinite Q_Gamma": lambda Q, Gamma, **_: indefinite(Gamma.T @ Q + Q @ Gamma - Gamma.T @ Q @ Gamma),
    "asymmetric Gamma": lambda Gamma, **_: (Gamma != Gamma.T).any(),
    "full R": lambda R, **_: len(R) > 1 and R.all(),
    "rho is not 1": lambda rho, **_: rho != 1,
}


@pytest.mark.parametrize("kind", REGULAR)
@pytest.mark.parametrize("problem", ["social", "game"])
def test_each_regular_kind_comes_up(problem, kind):
    assert sum(bool(REGULAR[kind](**doubles(model))) for model in drawn(problem, "regular")) >= 5


def test_each_hard_kind_comes_up():
    kinds = set()
    for model in drawn("care", "ill-conditioned"):
        solution = lq.solve(model)
        A, B, X, poles = map(np.asarray, (model.A, model.B, solution.X, solution.eigenvalues))
        loop, sizes = A - B @ np.asarray(solution.K), np.abs(A[A != 0])
        found = {
            "scaling": sizes.size and sizes.max() > 1e10 * sizes.min(),
            "weak control": np.abs(B).max() < 1e-4 and np.abs(X).max() > 1e8,
            "near the axis": poles[:, 0].max() > -1e-3,
            "defective": len(A) == 2 and (poles == [-1, 0]).all() and np.any(loop + np.eye(2)),
        }
        kinds |= {kind for kind, present in found.items() if present}
    assert kinds == set(found)


@pytest.mark.parametrize(
    ("problem", "others"),
    [
        ("care", {"not-a-graph"}),
        ("social", set()),
        ("game", {"not-a-graph", "too-many-stable", "too-few-stable"}),
    ],
)
def test_each_reason_comes_up_in_disguise(problem, others):
    disguised = [
        model for model in drawn(problem, "ill-posed", 300) if np.count_nonzero(model.A) > model.states + 2
    ]
    assert set(map(reason, disguised)) == {"not-stabilizable", "imaginary-axis"} | others


@pytest.mark.parametrize("problem", STRATEGIES)
def test_models_shrink_to_small_whole_numbers(problem):
    def test(model):
        assert model.states < 2

    _, failure = search(STRATEGIES[problem](), test, 100, 0)
    entries = np.concatenate([x.ravel() for x in doubles(failure.example).values()])
    assert failure.example.states == 2 and set(entries) <= {-1, 0, 1, 2}


def test_a_seed_fixes_the_models():
    runs = [[], [], []]
    for models, seed in zip(runs, (5, 5, 6), strict=True):
        search(game_models(), models.append, 20, seed)
    assert runs[0] == runs[1] != runs[2]


@pytest.mark.parametrize("family", ["regular", "ill-conditioned", "ill-posed"])
def test_no_health_check_trips(family):
    @settings(max_examples=30, suppress_health_check=[HealthCheck.too_slow])  # that one measures time
    @given(
        care_problems(family=family), social_models(family=family), game_models(family=family, coupled=True)
    )
    def run(care, social, game):
        assert isinstance(social.rho, Fraction) and max(care.states, game.states) <= 4

    run()


@pytest.mark.parametrize("options", [{"family": "regula"}, {"max_states": 0}, {"max_states": 1000}])
def test_bad_options(options):
    with pytest.raises(lq.ModelError, match=next(iter(options))):
        care_problems(**options)
