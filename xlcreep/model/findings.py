"""What an engineer should know about an answer, and how much it matters."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

SEVERITIES = ("critical", "warning", "note")
_MANY = 3  # findings that differ only in their numbers, from which on one speaks for all
_NUMBER = re.compile(r"[-+]?\d[\d.,e+-]*")


@dataclass(frozen=True)
class Finding:
    """`about` names the row, plate or test.

    Critical: the answer may be wrong. Warning: check this before signing. Note: worth knowing.
    """

    words: str
    about: str = ""
    severity: Literal["critical", "warning", "note"] = "warning"

    @property
    def text(self) -> str:
        return f"{self.about}: {self.words}" if self.about else self.words


def critical(words: str, about: str = "") -> Finding:
    return Finding(words, about, "critical")


def note(words: str, about: str = "") -> Finding:
    return Finding(words, about, "note")


def warnings(texts: Iterable[str], about: str = "") -> list[Finding]:
    return [Finding(text, about) for text in texts]


def _as_one(alike: Sequence[Finding]) -> list[Finding]:
    first, subjects = alike[0], list(dict.fromkeys(finding.about for finding in alike))
    if len({finding.words for finding in alike}) == 1:
        return [replace(first, about=", ".join(subjects))]
    if len(subjects) < _MANY:
        return list(alike)
    return [replace(first, words=f"{first.words}. Likewise {', '.join(subjects[1:])}")]


def gathered(findings: Iterable[Finding]) -> list[Finding]:
    """The gravest first, and many alike as one.

    >>> [x.text for x in gathered(Finding(f"it rises {n} mm", f"P{n}") for n in (1, 2, 3))]
    ['P1: it rises 1 mm. Likewise P2, P3']
    """
    kinds: dict[tuple[int, bool, str], list[Finding]] = {}
    for finding in dict.fromkeys(findings):
        wording = _NUMBER.sub("#", finding.words) if finding.about else finding.words
        rank = SEVERITIES.index(finding.severity)
        kinds.setdefault((rank, bool(finding.about), wording), []).append(finding)
    return [x for kind in sorted(kinds, key=lambda kind: kind[0]) for x in _as_one(kinds[kind])]
