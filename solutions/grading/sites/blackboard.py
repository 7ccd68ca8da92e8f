"""Blackboard, after its help pages on downloading assignments and on working offline."""

import itertools
import re
from collections import defaultdict
from collections.abc import Collection

from solutions.grading.sites.site import Account, Export, GradeColumn, Site, number

# TITLE_USERNAME_attempt_TIME, then _FILE for an upload or .txt for the receipt.
_DOWNLOAD = re.compile(
    r"(.+?_.+?)_(?:attempt|尝试)_(\d{4}-\d\d-\d\d)-(\d\d-\d\d-\d\d)(_.*|\.txt|)", re.IGNORECASE
)
_COLUMN = re.compile(r"(.*?) ?(?:\[[^\]\d]*([\d.,]+)?[^\]]*\])? ?\|\d+")


def _title_length(stems: list[list[str]], known: Collection[str]) -> int:
    """How many words are the title, since it and the usernames may both hold underscores."""
    places = zip(*(words[:-1] for words in stems), strict=False)
    shared = len(list(itertools.takewhile(lambda words: len(set(words)) == 1, places)))
    if len(stems) == 1:
        # With nothing to compare, a word of letters is taken to begin the username.
        shared = next((i for i in range(1, shared) if not stems[0][i].isdecimal()), shared)
    usernames = {
        length: sum("_".join(words[length:]).casefold() in known for words in stems)
        for length in range(1, shared + 1)
    }
    # Of two readings that fit the roster equally, neither is taken.
    best = [length for length, count in usernames.items() if count == max(usernames.values())]
    if usernames[best[0]]:
        return best[0] if len(best) == 1 else 0
    return shared


class Blackboard(Site):
    name = "Blackboard"
    identifier = "username"
    imports_all = True
    quotes_every_cell = True

    def accounts(self, parts: Collection[str], known: Collection[str]) -> dict[str, Account]:
        found = [match for part in parts if (match := _DOWNLOAD.fullmatch(part))]
        downloads = defaultdict(list)
        for stem in {match[1] for match in found}:
            downloads[stem.partition("_")[0]].append(stem.split("_"))
        usernames = {
            "_".join(words): "_".join(words[length:])
            for stems in downloads.values()
            for length in [_title_length(stems, known)]
            for words in stems
        }
        return {
            match[0]: Account(
                self.name,
                usernames[match[1]],
                match[0],
                usernames[match[1]],
                time=f"{match[2]}T{match[3].replace('-', ':')}",
                receipt=match[4].lower() == ".txt",
            )
            for match in found
        }

    def exported(self, export: Export) -> bool:
        own = export.column("Availability", "Last Access", "可用性", "上次访问") is not None
        return export.column("Username", "用户名") is not None and (
            own or bool(self.grade_columns(export))
        )

    def is_student(self, export: Export, row: Collection[str]) -> bool:
        return not any(cell.endswith("_previewuser") for cell in row)

    def grade_columns(self, export: Export) -> list[GradeColumn]:
        return [
            GradeColumn(position, match[1], number(match[2] or ""))
            for position, heading in enumerate(export.headings)
            if (match := _COLUMN.fullmatch(heading))
        ]

    def how_to_upload(self, export: Export) -> str:
        return "In Blackboard's Grade Center: Work Offline, Upload."
