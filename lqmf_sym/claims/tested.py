"""Claims that are tried on random models. That is evidence, and never a proof."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .. import limits
from ..errors import IllPosed, ModelError, Undecided
from .claim import Claim, Finding, Verdict


@functools.cache
def _warm_up() -> None:
    """Hypothesis scans the loaded modules on its opening draw. Done here, no claim's process repeats that."""
    from hypothesis import strategies

    from ..testing.search import search

    search(strategies.integers(), id, 5, 0)


@dataclass(frozen=True, kw_only=True)
class Tested(Claim):
    """`holds(x)` for `examples` values of a Hypothesis `strategy`, from a fixed seed.

    `holds` reports a counterexample by raising AssertionError, or by returning False.
    """

    __test__ = False  # not a pytest class

    strategy: Any
    holds: Callable[[Any], Any]
    examples: int = 25
    seed: int = 0

    def check(self, seconds: float = limits.PROOF_SECONDS) -> Finding:
        _warm_up()
        return super().check(seconds)

    def _decide(self) -> Verdict:
        from hypothesis.errors import UnsatisfiedAssumption

        from ..testing.search import search

        def test(x: Any) -> None:
            try:
                outcome = self.holds(x)
            except IllPosed as error:
                raise AssertionError(f"it is ill-posed: {error}") from None
            except (AssertionError, ModelError, Undecided, UnsatisfiedAssumption):
                raise
            except Exception as error:
                raise ModelError(f"its function raised {type(error).__name__}: {error}") from None
            if outcome is not None and not outcome:
                raise AssertionError("the property is false")

        passed, failure = search(self.strategy, test, self.examples, self.seed)
        if failure is not None:
            return "refuted", f"For {failure.example!r}: {failure.error or 'an assertion fails'}."
        if not passed:
            return "undecided", "No example met the hypotheses."
        return "tested", f"It held on {passed} random models, from seed {self.seed}. That is not a proof."
