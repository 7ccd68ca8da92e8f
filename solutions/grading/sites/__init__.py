"""The course sites, a file for each, and which of them wrote a download or a roster."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from solutions.grading.sites.blackboard import Blackboard
from solutions.grading.sites.canvas import Canvas
from solutions.grading.sites.moodle import Moodle
from solutions.grading.sites.site import Account, Export, Site

SITES: dict[str, Site] = {site.name: site for site in (Moodle(), Blackboard(), Canvas())}


def site_of(export: Export) -> Site:
    """The site that exported a roster; for any other class list, the plain one."""
    return next((site for site in reversed(SITES.values()) if site.exported(export)), Site())


def find_accounts(
    paths: Sequence[Sequence[str]], known: Mapping[str, Collection[str]]
) -> list[Account | None]:
    """The account of each path, given the roster's identifiers by their kind.

    A site writes its part ahead of all that the student named. So the outermost part that reads
    as an account is the one. Where a student has made that part read as another site's too, the
    roster and the rest of the class tell which site it is.
    """
    choices = _readings(paths, known)
    certain = Counter(found[0].site for found in choices if len(found) == 1)
    different = Counter(site for site, _ in {(a.site, a.id) for found in choices for a in found})

    def listed(account: Account) -> bool:
        return account.id.casefold() in known.get(SITES[account.site].identifier, ())

    def choose(accounts: Sequence[Account]) -> Account | None:
        in_order = sorted(accounts, key=lambda a: a.part.find(f"{a.id}_") + len(a.id))
        if in_order and listed(in_order[0]):
            return in_order[0]
        return max(in_order, key=lambda a: (different[a.site], certain[a.site]), default=None)

    found = list(map(choose, choices))
    if 2 * sum(map(bool, found)) >= len(found):
        return found
    return [None if a and _by_chance(a) and not listed(a) else a for a in found]


def _readings(
    paths: Sequence[Sequence[str]], known: Mapping[str, Collection[str]]
) -> list[list[Account]]:
    """What each site makes of the outermost part of each path that any of them can read.

    A site reads its parts together, so it is never shown what a student named further in.
    """

    def read(parts: Collection[str]) -> list[dict[str, Account]]:
        return [site.accounts(parts, known.get(site.identifier, ())) for site in SITES.values()]

    left = [[part for part in path if any(read([part]))] for path in paths]
    while True:
        readings = read({parts[0] for parts in left if parts})
        found = [[r[part] for part in parts[:1] for r in readings if part in r] for parts in left]
        if all(accounts or not parts for accounts, parts in zip(found, left, strict=True)):
            return found
        left = [p if accounts else p[1:] for accounts, p in zip(found, left, strict=True)]


def _by_chance(account: Account) -> bool:
    """Among files that students named, hw_1_2_final is not from Canvas."""
    return account.site == Canvas.name and not re.search(r"_\d{3,}_\d{3,}_|anon_", account.part)
