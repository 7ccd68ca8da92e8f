"""A printed exam in several versions, and a key for each."""

from pathlib import Path

from solutions.common.errors import counted
from solutions.grading import files
from solutions.grading.assignment import Assignment
from solutions.grading.exams.data_tables import as_tables
from solutions.grading.exams.printing import find_chromium, print_to_pdf
from solutions.grading.exams.questions import Part, draw, write_exam
from solutions.grading.pages import templates


def _shown(part: Part) -> str:
    text = f"{part.value:.6g}" if isinstance(part.value, float) else str(part.value)
    return text if isinstance(part.value, str) else text.replace("-", "−")


def to_paper(assignment: Assignment, folder: Path, versions: int, seed: int) -> str:
    """Write the papers and the keys as HTML, and as PDF where there is a browser to print them."""
    questions, said = draw(assignment, versions, seed, on_paper=True)
    (stem,) = files.file_names([assignment.name])
    contents = {}
    for number, paper in enumerate(zip(*questions, strict=True)):
        version = chr(65 + number) if versions <= 26 else str(number + 1)
        for is_key, path in enumerate([f"papers/{stem}-{version}", f"keys/{stem}-{version}-key"]):
            page = (
                templates()
                .get_template("exam.html")
                .render(
                    title=assignment.name,
                    version=version,
                    questions=paper,
                    is_key=is_key,
                    as_tables=as_tables,
                    shown=_shown,
                )
            )
            contents[folder / files.on_disk(f"{path}.html")] = page.encode(errors="replace")
    write_exam(contents, seed, folder)
    browser = find_chromium()
    if not (browser and all(print_to_pdf(browser, page) for page in contents)):
        said.append("No Chromium, Chrome or Edge printed them as PDF. Open each page and print it.")
    wrote = (
        f"Wrote {counted(versions, 'version')} of {counted(len(questions), 'question')} to "
        f"{folder / 'papers'}, and their keys to {folder / 'keys'}."
    )
    return "\n".join([wrote, *said])
