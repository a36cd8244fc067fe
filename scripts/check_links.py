#!/usr/bin/env python3
"""check_links.py [ROOT]: fails if a link in the manual names a file or a heading that is missing.

Links to other sites are not followed.
"""

from __future__ import annotations

import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

PAGES = ("*.md", "docs/**/*.md", "bench/**/*.md", "examples/**/*.md")
FENCED = re.compile(r"^ *```.*?^ *```$", re.MULTILINE | re.DOTALL)
CODE = re.compile(r"`[^`]*`")
INLINE_LINK = r"\]\(([^)\s]+)(?: \"[^\"]*\")?\)"
LINK = re.compile(INLINE_LINK + r"|^\[[^\]]+\]: +(\S+)", re.MULTILINE)
HEADING = re.compile(r"^#{1,6} +(.*?) *$", re.MULTILINE)


def without(pattern: re.Pattern[str], text: str) -> str:
    """Every line keeps its number."""
    return pattern.sub(lambda found: "\n" * found[0].count("\n"), text)


def prose(page: Path) -> str:
    return without(FENCED, page.read_text(encoding="utf-8"))


def anchors(page: Path) -> Iterator[str]:
    """As GitHub makes them: lower case, no punctuation, and a number on a repeated heading."""
    seen: Counter[str] = Counter()
    for heading in HEADING.findall(prose(page)):
        anchor = re.sub(r"[^\w -]", "", re.sub(INLINE_LINK, "", heading).lower()).replace(" ", "-")
        yield f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor
        seen[anchor] += 1


def faults(root: Path, page: Path) -> Iterator[str]:
    text = without(CODE, prose(page))
    for found in LINK.finditer(text):
        link = urlsplit(found[1] or found[2])
        if link.scheme or link.netloc:
            continue
        line = text.count("\n", 0, found.start()) + 1
        place = f"{page.relative_to(root)}:{line}: {link.geturl()}"
        target = page.parent / unquote(link.path) if link.path else page
        heading = unquote(link.fragment) if target.suffix == ".md" else ""
        if not target.exists():
            yield f"{place}: there is no such file"
        elif heading and heading not in anchors(target):
            yield f"{place}: there is no such heading"


def main() -> int:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1]
    pages = sorted(page for pattern in PAGES for page in root.glob(pattern))
    found = [fault for page in pages for fault in faults(root, page)]
    if not pages:
        found.append(f"{root} has no pages")
    for fault in found:
        print(fault, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
