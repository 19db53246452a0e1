"""`verify`, and the report that it returns."""

import logging
import os
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import limits
from ..errors import ModelError
from ..files.atomic import check_target, write_text
from ..models.model import about
from ..timelimit import check_seconds
from . import render
from .claim import Claim, Finding
from .loading import claim_files, claims_in, nothing_in

PAPER = 'Chen and Huang, "Linear-Quadratic Mean Field Control: The Hamiltonian Matrix and Invariant Subspace Method"'
VERDICTS = ("proved", "certified", "tested", "truncated", "refuted", "undecided")
FORMATS = {".md": render.markdown, ".tex": render.latex, ".html": render.html}


@dataclass(frozen=True)
class Report:
    """`findings` has one `Finding` for each claim, and `errors` a message for each input that was bad."""

    title: str
    findings: tuple[Finding, ...]
    errors: tuple[str, ...] = ()
    strict: bool = False

    @property
    def code(self) -> int:
        """The exit code of `lqmf verify`: 0 if every claim holds."""
        return max([2 if self.errors else 0, *(finding.code(self.strict) for finding in self.findings)])

    def _places(self) -> dict[str, list[Finding]]:
        places: dict[str, list[Finding]] = {}
        for finding in self.findings:
            places.setdefault(finding.where, []).append(finding)
        return places

    def summary(self) -> str:
        errata = [f for f in self.findings if f.erratum and f.code() == 0]
        counts = Counter(f.verdict for f in self.findings if f not in errata)
        parts = [f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict]]
        if errata:
            places = ", ".join(dict.fromkeys(f.where for f in errata))
            parts.append(f"{len(errata)} that known errata account for ({places})")
        failing = sum(f.code(self.strict) == 1 for f in self.findings)
        ending = f" {failing} {'fails' if failing == 1 else 'fail'}." if failing else ""
        return f"{len(self.findings)} claim{'s' * (len(self.findings) != 1)}: {', '.join(parts)}.{ending}"

    def to_dict(self) -> dict[str, Any]:
        """The object that `lqmf verify --json` prints."""
        return {
            "format": 1,
            "claims": [finding.to_dict() for finding in self.findings],
            "errors": list(self.errors),
        }

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes `.md`, `.tex` (a whole document) or self-contained `.html`."""
        write_text(path, FORMATS[check_target(path, FORMATS)](self.title, self.summary(), self._places()))

    def __str__(self) -> str:
        return render.text(self.title, self.summary(), self._places())

    def _repr_html_(self) -> str:
        return render.html_body(self.title, self.summary(), self._places())


def verify(
    *sources: Claim | str | os.PathLike[str], strict: bool = False, seconds: float = limits.PROOF_SECONDS
) -> Report:
    """Checks claims, or those in files and folders; with no source, audits the paper.

    `strict` makes a truncated number a failure. A claim that takes more than `seconds` is undecided. A bad
    file is reported in `errors`, and the others are still checked.
    """
    check_seconds(seconds)
    claims: list[tuple[Path | None, Claim]] = []
    errors: list[str] = []
    for source in sources or [None]:
        if isinstance(source, Claim):
            claims.append((None, source))
            continue
        before = len(claims) + len(errors)
        for file in claim_files(source):
            try:
                claims += [(file, claim) for claim in claims_in(file)]
            except ModelError as error:
                errors.append(str(error))
        if len(claims) + len(errors) == before:
            errors.append(str(nothing_in(source)))
    findings = []
    for k, (origin, claim) in enumerate(claims, 1):
        logging.getLogger("lqmf_sym").info("claim %d of %d: %s", k, len(claims), claim.id)
        try:
            with about(str(origin or "claim")):
                findings.append(claim.check(seconds))
        except ModelError as error:
            errors.append(str(error))
    names = [Path(source).name or str(source) for source in sources if not isinstance(source, Claim)]
    return Report(
        "Audit of " + (", ".join(names) or "the claims" if sources else PAPER),
        tuple(findings),
        tuple(errors),
        strict,
    )
