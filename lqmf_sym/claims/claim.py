"""What every claim has, and what checking one gives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from .. import limits
from ..errors import ModelError, Undecided
from ..timelimit import within

HOLDING = ("proved", "certified", "tested")
Verdict = tuple[str, str]  # the verdict, and its detail


@dataclass(frozen=True)
class Finding:
    """`verdict` is about the claim as it stands. For a known erratum, `correction` is about the repair."""

    id: str
    where: str
    statement: str
    verdict: str
    detail: str
    quantity: str | None = None
    hypotheses: tuple[str, ...] = ()
    leans_on: tuple[str, ...] = ()
    latex: str | None = None
    correction: "Finding | None" = None

    @property
    def erratum(self) -> bool:
        return self.correction is not None

    def code(self, strict: bool = False) -> int:
        """0 if it holds, 1 if it fails, 3 if undecided. An erratum holds if it fails and its correction holds."""
        if self.verdict == "undecided":
            return 3
        if self.correction is not None:
            return 1 if self.verdict in HOLDING else self.correction.code(strict=True)
        return 0 if self.verdict in HOLDING or (self.verdict == "truncated" and not strict) else 1

    def to_dict(self) -> dict[str, Any]:
        keys = ("id", "where", "statement", "quantity", "verdict", "erratum", "detail")
        return {key: getattr(self, key) for key in keys} | {
            "hypotheses": list(self.hypotheses),
            "leans_on": list(self.leans_on),
            "correction": self.correction.to_dict() if self.correction else None,
        }


def _texts(value: str | Sequence[str]) -> tuple[str, ...]:
    return (value,) if isinstance(value, str) else tuple(value)


@dataclass(frozen=True, kw_only=True)
class Claim:
    """`where` is the place in the paper. `hypotheses` are in words, and `leans_on` names the analytic facts
    that a proof takes for granted. `latex` is a formula for the report. A `correction` marks a known erratum.
    """

    id: str = ""
    where: str = ""
    statement: str = ""
    hypotheses: str | Sequence[str] = ()
    leans_on: str | Sequence[str] = ()
    latex: str | None = None
    correction: "Claim | None" = None

    def _decide(self) -> Verdict:
        raise NotImplementedError

    def _finding(self, verdict: str, detail: str) -> Finding:
        hypotheses, facts = _texts(self.hypotheses), _texts(self.leans_on)
        return Finding(
            self.id, self.where, self.statement, verdict, detail, None, hypotheses, facts, self.latex
        )

    def _guarded(self) -> Verdict:
        try:
            return self._decide()
        except ModelError as error:
            raise ModelError(f"{self.id}: {error}" if self.id else str(error)) from None

    def check(self, seconds: float = limits.PROOF_SECONDS) -> Finding:
        """The verdict, which is `undecided` if it takes longer than `seconds`."""
        try:
            finding = self._finding(*within(seconds, self._guarded))
        except Undecided as error:
            finding = self._finding("undecided", str(error))
        if self.correction is None:
            return finding
        correction = replace(self.correction, id=f"{self.id}/corrected", where=self.where).check(seconds)
        note = " It is marked as an erratum, but holds as printed." if finding.verdict in HOLDING else ""
        return replace(finding, correction=correction, detail=finding.detail + note)
