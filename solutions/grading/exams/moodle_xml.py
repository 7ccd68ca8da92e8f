"""A question bank in Moodle XML, after question/format/xml/format.php in Moodle's source."""

import base64
import html
from collections.abc import Mapping
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import pandas as pd

from solutions.common.errors import counted
from solutions.grading import files
from solutions.grading.assignment import Assignment
from solutions.grading.exams.data_tables import as_tables, count_numbers
from solutions.grading.exams.questions import BY_HAND, Part, Question, draw, write_exam
from solutions.grading.markup import as_html

# These would end an answer's feedback inside an embedded-answers question.
_IN_CLOZE = str.maketrans({"{": "(", "}": ")", "~": "∼", "#": "＃", "\\": "∖"})


def _html(markdown: str) -> str:
    """With the delimiters that Moodle's MathJax filter looks for."""

    def formula(latex: str, block: bool) -> str:
        return rf"\[{html.escape(latex)}\]" if block else rf"\({html.escape(latex)}\)"

    return str(as_html(markdown, formula))


def _text(parent: Element, tag: str, text: str, **attributes: str) -> Element:
    node = SubElement(parent, tag, attributes)
    SubElement(node, "text").text = text
    return node


def _settings(parent: Element, settings: Mapping[str, object]) -> None:
    for tag, value in settings.items():
        SubElement(parent, tag).text = str(value)


def _answer(parent: Element, text: str, right: bool, feedback: str, form: str) -> Element:
    node = _text(parent, "answer", text, fraction="100" if right else "0", format=form)
    _text(node, "feedback", html.escape(feedback, quote=False), format="html")
    return node


def _candidates(question: Question, position: int) -> list[tuple[Part, str]]:
    """The right value of a part, then each anticipated one that can be told from it."""
    right = question.answer[position]
    wrong = ((given[position], why) for given, why in question.mistakes)
    alike = (w for w in wrong if isinstance(w[0].value, str) == isinstance(right.value, str))
    return [(right, ""), *((part, why) for part, why in alike if not right.passes(part))]


def _in_cloze(text: str) -> str:
    return html.escape(text, quote=False).translate(_IN_CLOZE)


def _cloze(question: Question) -> str:
    boxes = []
    for position, right in enumerate(question.answer):
        words, choices = isinstance(right.value, str), []
        for part, why in _candidates(question, position):
            value = _in_cloze(str(part.value)) if words else f"{part.value!r}:{part.room:.6g}"
            choices.append(f"={value}" if part is right else f"%0%{value}#{_in_cloze(why)}")
        box = f"{{1:{'SHORTANSWER' if words else 'NUMERICAL'}:{'~'.join(choices)}}}"
        boxes.append(f"<p>{html.escape(right.label)}: {box}</p>")
    return "".join(boxes)


def _wording(question: Question) -> tuple[str, dict[str, str]]:
    """The question as HTML, and the files that it shows or offers, in base64."""
    text, exhibit = _html(question.statement), question.exhibit
    attached = {f"figure-{i}.png": png for i, png in enumerate(exhibit.figures, 1)}
    if exhibit.text:
        text += f"<pre>{html.escape(exhibit.text)}</pre>"
    for name in attached:
        alt = html.escape(exhibit.alt)
        text += f'<p><img class="img-fluid" src="@@PLUGINFILE@@/{name}" alt="{alt}"></p>'
    if isinstance(question.data, pd.DataFrame) and count_numbers(question.data) > BY_HAND:
        name, table = f"{question.variable}.csv", question.data
        named = not pd.api.types.is_integer_dtype(table.index)
        attached[name] = base64.b64encode(table.to_csv(index=named).encode()).decode()
        text += f'<p>The data: <a href="@@PLUGINFILE@@/{name}">{name}</a></p>'
    elif question.variable:
        text += str(as_tables(question.variable, question.data))
    if question.kind == "mistake":
        text += f"<ol>{''.join(f'<li>{_html(step.text)}</li>' for step in question.options)}</ol>"
    return f"{text}<p>{question.instruction}</p>", attached


def _type(question: Question) -> str:
    if question.options:
        return "multichoice"
    if len(question.answer) == 1:
        return "shortanswer" if isinstance(question.answer[0].value, str) else "numerical"
    return "cloze" if question.answer else "essay"


def _add(quiz: Element, question: Question, variant: int) -> None:
    kind, (wording, attached) = _type(question), _wording(question)
    node = SubElement(quiz, "question", type=kind)
    _text(node, "name", f"{question.id} {variant}: {question.title}")
    wording += _cloze(question) if kind == "cloze" else ""
    body = _text(node, "questiontext", wording, format="html")
    for name, content in attached.items():
        SubElement(body, "file", name=name, path="/", encoding="base64").text = content
    _text(node, "generalfeedback", _html(question.explanation), format="html")
    _settings(node, {"defaultgrade": f"{question.points:g}"})
    if kind == "multichoice":
        steps = question.kind == "mistake"
        numbering = "none" if steps else "abc"
        _settings(node, {"single": "true", "shuffleanswers": 0, "answernumbering": numbering})
        for number, option in enumerate(question.options, 1):
            text = f"Step {number}" if steps else _html(option.text)
            _answer(node, text, option.is_answer, option.explanation, "html")
    elif kind == "essay":
        rubric = "\n".join(f"- {what} ({points:g})" for what, points in question.rubric.items())
        _settings(node, {"responseformat": "editor", "responsefieldlines": 15, "attachments": 1})
        _text(node, "graderinfo", _html(rubric), format="html")
    elif kind != "cloze":
        for i, (part, why) in enumerate(_candidates(question, 0)):
            answer = _answer(node, str(part.value), i == 0, why, "moodle_auto_format")
            _settings(answer, {"tolerance": f"{part.room:.6g}"} if kind == "numerical" else {})
        _settings(node, {"usecase": 0} if kind == "shortanswer" else {})


def to_moodle(assignment: Assignment, folder: Path, versions: int, seed: int) -> str:
    """Write the bank, with a category for each question and its variants in it."""
    questions, said = draw(assignment, versions, seed, on_paper=False)
    quiz = Element("quiz")
    for variants in questions:
        category = f"$course$/top/{assignment.name.replace('/', '//')}/{variants[0].id}"
        _text(SubElement(quiz, "question", type="category"), "category", category)
        for number, question in enumerate(variants, 1):
            _add(quiz, question, number)
    ElementTree.indent(quiz)
    path = folder / files.on_disk(f"{files.file_names([assignment.name])[0]}.xml")
    write_exam({path: ElementTree.tostring(quiz, "UTF-8", xml_declaration=True)}, seed, folder)
    wrote = (
        f"Wrote {counted(versions, 'variant')} of each of {counted(len(questions), 'question')} to "
        f"{path}. Import it into the question bank as Moodle XML, and add to the quiz a random "
        "question from each category."
    )
    return "\n".join([wrote, *said])
