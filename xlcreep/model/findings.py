"""What an engineer should know about an answer, and how much it matters."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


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


def note(words: str, about: str = "") -> Finding:
    return Finding(words, about, "note")


def warnings(texts: Iterable[str], about: str = "") -> list[Finding]:
    return [Finding(text, about) for text in texts]
