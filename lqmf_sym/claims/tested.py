"""Claims that are tried on random models. That is evidence, and never a proof."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..errors import IllPosed, ModelError, Undecided
from .claim import Claim, Verdict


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

    def _decide(self) -> Verdict:
        from hypothesis.errors import InvalidArgument, UnsatisfiedAssumption

        from ..testing.search import search

        def test(x: Any) -> None:
            try:
                outcome = self.holds(x)
                if inspect.isgenerator(outcome):  # it is true whatever it would yield
                    raise ModelError("its function returns a generator; wrap that in all()")
                fails = outcome is not None and not outcome
            except IllPosed as error:
                raise AssertionError(f"it is ill-posed: {error}") from None
            except (AssertionError, ModelError, Undecided, UnsatisfiedAssumption):
                raise
            except Exception as error:
                raise ModelError(f"its function raised {type(error).__name__}: {error}") from None
            if fails:
                raise AssertionError("the property is false")

        try:
            passed, failure = search(self.strategy, test, self.examples, self.seed)
        except InvalidArgument as error:
            raise ModelError(f"strategy: {error}") from None
        if failure is not None:
            return "refuted", f"For {failure.example!r}: {str(failure.error) or 'an assertion fails'}."
        if not passed:
            return "undecided", "No example met the hypotheses."
        return "tested", f"It held on {passed} random models, from seed {self.seed}. That is not a proof."
