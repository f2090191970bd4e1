"""The pages `/hand-in` and `/class`. The browser writes and reads the files, and sends none."""

from collections.abc import Mapping

from epidash import charts
from epidash.files.lessons import lessons_in
from epidash.text.language import N_, _, language
from epidash.web.features.lessons.links import LESSON, read_lesson, step_links
from epidash.web.features.lessons.outline import outline_of
from epidash.web.features.lessons.words import start_afresh, step_words
from epidash.web.flow.page import Draw, Page, Screen
from epidash.web.state.form import Form
from epidash.web.ui.chart_widget import chart_node
from epidash.web.ui.markup import Nodes, note, tag, widget
from epidash.web.ui.paper import paper_style
from epidash.web.ui.waiting import when_ready

MOST_FILES, LARGEST_FILE = 500, 10_000_000  # bytes
NO_EXAM = N_("Anyone can edit such a file, so it is a record of work and not an exam.")


def _work_words() -> dict[str, str]:
    return step_words() | {
        "name": _("Name"),
        "step": _("Step {number}"),
        "none": _("no answer"),
        "right": _("right"),
        "wrong": _("wrong"),
        "unchecked": _("not checked"),
        "shown": _("after the explanation was shown"),
        "earlierVersion": _("earlier version of the step"),
    }


def hand_in_page(pages: Mapping[str, Page]) -> Page:
    """The page on which a student sees all their work on a lesson, and saves it."""

    def read(form: Form) -> Draw:
        name, lesson = read_lesson(form)
        words = _work_words() | {
            "nameField": _("Your name, if you want to give it"),
            "save": _("Save my work as a file"),
            "print": _("Print, or save as PDF"),
            "preparing": _("Drawing the charts…"),
            "noCharts": _("The charts could not be loaded. The file has all else of your work."),
            "saved": _("Look for {file} among your downloads, and give it to your teacher."),
            "noWork": _(
                "There is no work on this lesson here, so the file would be empty. If you worked "
                "inside a learning platform or in another browser, hand in from there."
            ),
            "framed": _(
                "A learning platform may block downloads. If no file comes, open this link in a "
                "tab of its own, or copy it there, and save again. It holds your work, so do not "
                "share it."
            ),
            "ownTab": _("Open my work in a new tab"),
            "carried": _("This work came with the link. It has no charts, and is not stored here."),
            "round": _("Attempt {number}"),
            "open": _("Open this chart in Epidash"),
            "noExam": _(NO_EXAM),
        }

        def work() -> Nodes:
            outline = outline_of(name, lesson, pages)
            return [widget("HandIn", key=name, outline=outline, style=paper_style(), words=words)]

        steps = step_links(name, lesson)
        back = widget("LastStep", lesson=name, steps=steps, label=_("Back to the lesson"))
        text = _(
            "The file holds what you see below, and opens in any browser. None of it is kept on "
            "the server."
        )
        top = [
            tag("h2.title.lead", _("Hand in your work")),
            tag("p.lead", text),
            tag("div.row.quiet.lead", back, start_afresh()),
        ]
        return lambda: Screen([], [*top, *when_ready(work)])

    return Page("hand-in", N_("Hand in"), read, is_listed=False)


def class_page(pages: Mapping[str, Page]) -> Page:
    """The page on which a teacher looks at a class's files."""

    def read(form: Form) -> Draw:
        titles = {name: lesson.title for name, lesson in lessons_in(language())[0].items()}
        chosen = read_lesson(form) if form.has(LESSON) else None

        def results() -> Nodes:
            if not chosen:
                return []
            outline = outline_of(*chosen, pages)
            return [widget("ClassResults", outline=outline, axes=_axes(), words=_result_words())]

        text = _(
            "Drop the files that your students have saved, up to {count}. They are read in this "
            "browser, and never sent to the server."
        )
        limits = {"most": MOST_FILES, "largest": LARGEST_FILE}
        view = [
            tag("h2.title.lead", _("A class’s work")),
            tag("p.lead", text.format(count=MOST_FILES)),
            note(_(NO_EXAM)),
            widget("ClassFiles", field=LESSON.name, titles=titles, **limits, words=_file_words()),
        ]
        return lambda: Screen([], view, when_ready(results))

    return Page("class", N_("A class’s work"), read, is_listed=False)


def _axes() -> charts.Part:
    """The layout of a histogram of predictions, for the browser to fill."""
    x, y = charts.axis(_("Prediction"), 0, 1), charts.axis(_("Students"), 0, 1)
    chart = chart_node([], x, y, "", shapes=[charts.rule("x", 0)])
    return dict(chart[1]["figure"]["layout"])


def _file_words() -> dict[str, str]:
    too_many = _("That would be {count} files, and the limit is {limit}. None of these was added.")
    return {
        "choose": _("Choose files, or drop them here"),
        "lesson": _("Lesson"),
        "clear": _("Remove all files"),
        "read": _("Files read: {count}"),
        "leftOut": _("Left out: {count}"),
        "tooMany": too_many.format(count="{count}", limit=MOST_FILES),
        "tooLarge": _("This file is larger than {size} MB.").format(size=LARGEST_FILE // 10**6),
        "unreadable": _("It could not be opened. For a folder, drop the files inside it."),
        "packed": _("This is a ZIP archive. Unpack it, and drop the files inside it."),
        "foreign": _("It was not saved with “Hand in” in Epidash."),
        "damaged": _("It is damaged. Ask the student to save it again."),
        "newer": _("It comes from a newer version of Epidash."),
        "unknown": _("It belongs to a lesson that this server does not have."),
        "repeated": _("The same work is here already, as {file}, and the later save counts."),
    }


def _result_words() -> dict[str, str]:
    return _work_words() | {
        "students": _("Students"),
        "student": _("Student"),
        "file": _("File"),
        "savedAt": _("Saved at"),
        "csv": _("Download the table as CSV"),
        "excel": "CSV (Excel)",
        "solved": _("Answered rightly"),
        "predictions": _("Predictions: {count}; skipped or missing: {missing}"),
        "spread": _("Median {median}; from {low} to {high}."),
        "alike": _("Predicted: {median}."),
        "earlierPredictions": _("Predicted at an earlier version of the step: {count}."),
        "given": _("Answer given"),
        "notes": _("Remarks"),
        "beyond": _("Too far out to be drawn: {count}."),
        "sketches": _("The class’s sketches"),
        "ownPeaks": _(
            "The true peak is {true} {trueWhen}. The median of the sketched peaks is {own} "
            "{ownWhen}."
        ),
        "answers": _("Right at the first try: {first}; later: {later}; not yet: {open}."),
        "shownAnswers": _("Right only after the explanation was shown: {count}."),
        "earlierAnswers": _("Answered an earlier version of the step: {count}."),
        "rightAnswer": _("Right answer"),
        "peak": _("peak {own} {ownWhen}"),
        "peakHeight": _("height of the sketched peak"),
        "peakTime": _("time of the sketched peak"),
        "firstTry": _("first try"),
        "lastTry": _("last try"),
        "allTries": _("all tries"),
        "isSolved": _("answered rightly"),
        "prediction": _("Prediction"),
        "explanation": _("Explanation"),
        "changedSteps": _(
            "Step {number} was changed after these students had worked on it. Their answers keep "
            "the marks that they got then: {names}."
        ),
        "shared": _("The same work was saved under several names, and each counts: {names}."),
        "otherVersion": _(
            "These files were made with another version of the lesson, so their answers may not "
            "fit its questions: {files}."
        ),
    }
