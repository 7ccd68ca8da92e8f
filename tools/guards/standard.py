"""A chapter holds what docs/authoring.md asks of it."""

import re
from itertools import pairwise

from solutions.exercises import registry
from tools.chapters import Chapter, authored
from tools.guards.reading import images, label, markdown, without_fences


def figures(chapter: Chapter) -> list[str]:
    """At least three figures, each alone in its cell, with alt text and a caption."""
    faults = [
        f"{label(cell)} has no alt text"
        for cell in chapter.notebook().cells
        if images(cell) and not str(cell.metadata.get("alt", "")).strip()
    ]
    count = 0
    for cell, following in pairwise(authored(chapter.notebook().cells)):
        drawn = len(images(cell))
        captioned = following.source.startswith("**Figure ")
        count += drawn
        if drawn > 1:
            faults.append(f"{label(cell)} draws {drawn} figures: give each its own cell")
        if drawn and not captioned:
            faults.append(f"{label(cell)} is not followed by a caption")
        if captioned and not drawn:
            faults.append(f"{label(following)} is a caption without a figure")
    if count < 3:
        faults.append(f"a chapter needs 3 figures, and this has {count}")
    return faults


def outline(chapter: Chapter) -> list[str]:
    cells = authored(chapter.notebook().cells)
    source = markdown(cells)
    text = without_fences(source)
    code = [cell.source for cell in cells if cell.cell_type == "code"] or [""]
    program = "\n".join(code)
    sections = re.findall(r"(?m)^## (.*?) *$", text)
    needs = {
        "one title, at the top": text.startswith("# ") and "\n# " not in text,
        "a block quote that starts with **In this chapter**": "> **In this chapter" in text,
        "## Summary, ## Further reading and ## Exercises at the end": sections[-3:]
        == ["Summary", "Further reading", "Exercises"],
        "headings without numbers": not re.search(r"(?m)^#+ \d+\.", text),
        "notebook.setup() in the first code cell": "notebook.setup()" in code[0],
        "an asserted comparison with statsmodels": "statsmodels" in program and "assert" in program,
        "the matching call in R": re.search(r"(?m)^[ >]*```[rR] *$", source),
        "a proof": re.search(r"\*Proof|<summary>Proof", text),
        "a seed in every default_rng": "default_rng()" not in program,
    }
    return [f"a chapter needs {what}" for what, met in needs.items() if not met]


def exercises(chapter: Chapter) -> list[str]:
    defined = chapter.number in registry.chapters()
    every = registry.catalog(chapter.number, derivations=True) if defined else ()
    scored = [exercise for exercise in every if exercise.points]
    needs = {
        "5 scored exercises": len(scored) >= 5,
        "3 kinds of scored exercise": len({exercise.kind for exercise in scored}) >= 3,
        "a derivation": any(exercise.kind == "derivation" for exercise in every),
    }
    return [f"a chapter needs {what}" for what, met in needs.items() if not met] + [
        f"{exercise.id} needs 2 hints and 2 misconceptions"
        for exercise in scored
        if min(len(exercise.hints), len(exercise.misconceptions)) < 2
    ]
