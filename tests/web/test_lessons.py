import re

import pytest

from epidash.core.errors import Problem
from epidash.files.lessons import LOGIC, lessons_in, right_among
from epidash.text.language import LANGUAGES, _, language, speaking
from epidash.web.features.lessons.links import step_address
from epidash.web.features.lessons.outline import outline_of
from epidash.web.features.lessons.solution import Solution
from epidash.web.flow.drawing import draw_page
from epidash.web.jobs.compute import in_request
from epidash.web.site import PAGES, TOOLS
from epidash.web.state.address import parse_address, write_address
from epidash.web.ui.markup import find
from tests.helpers import assert_says, codes, command, draw, words_in
from tools.harness import ROOT

LESSONS = lessons_in("en")[0]
EXAMPLE = re.search(
    r"```toml\n(.*?)```", (ROOT / "docs/teaching.md").read_text("utf-8"), re.DOTALL
)[1]
OTHER_SETTINGS = "The question is about other settings than your page has."


def numbers_in(text):
    """Without their signs."""
    plain = str.maketrans(",", ".", ".") if language() == "de" else str.maketrans("", "", ",")
    return [float(each.translate(plain)) for each in re.findall(r"\d+(?:[.,]\d+)*", text)]


def walk(name, lesson):
    for place, step in enumerate(lesson.steps, 1):
        page = draw("?".join(step_address(name, lesson, place)))
        assert page.notices == []
        is_checked = step.prediction not in ("", "words")
        assert bool(page.find("Result")) == (is_checked and not step.then)
        for key, value in step.then.items():
            page = page.edit(key, value)
            assert page.problems == {}
        assert bool(page.find("Result")) == is_checked
        assert _(OTHER_SETTINGS) not in page.text
        assert bool(page.find("WithSketch")) == bool(step.sketch)
        solution = Solution(step, TOOLS)
        if step.predict_options:
            assert len(right_among(step.predict_options, solution.figures)) == 1
        if step.answer:
            value = solution.value(step.answer)
            right, wrong = [float(f"{value:.3g}")], [1.5 * value + 1, 0.5 * value - 1]
            shown = words_in([*page.find("key-figure"), *page.find("sentence")])
            assert pytest.approx(abs(value), rel=0.005) not in numbers_in(shown), step.title
        else:
            right = right_among(step.options, solution.figures)
            wrong = [i for i in range(len(step.options) + 1) if i not in right]
        assert len(right) == 1, step.title
        accepted = page.edit("lesson-answer", right[0])
        assert accepted.find("StepDone"), step.title
        assert "{" not in words_in(accepted.find("verdict"))
        assert not any(page.edit("lesson-answer", each).find("StepDone") for each in wrong)


@pytest.mark.slow
@pytest.mark.parametrize("code", LANGUAGES)
@pytest.mark.parametrize("name", LESSONS)
def test_every_step_opens_accepts_its_answer_and_no_other(name, code):
    with speaking(code):
        walk(name, lessons_in(code)[0][name])


def test_both_languages_ask_the_same():
    german, faults = lessons_in("de")
    assert (len(german), faults) == (9, [])
    for name, lesson in LESSONS.items():
        for one, other in zip(lesson.steps, german[name].steps, strict=True):
            logic = LOGIC | dict.fromkeys(
                ("tolerance", "shows", "controls", "predict_of", "answer_kind", "until", "details"),
                True,
            )
            assert one.model_dump(include=logic) == other.model_dump(include=logic)
            assert bool(one.reflect) == bool(other.reflect) == bool(one.reflect_key)
            assert one.prediction not in ("", "words")
            assert one.text != other.text


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("minutes = 5", "minutes = five", 3),
        ("predict =", "perdict =", 9),
        ("before_peak / peak", "peak peak", 15),
        ('link = "models', 'link = "elsewhere', 7),
        ('answer = "before_peak / peak"', "", 5),
        ('sketch = "I"', 'sketch = "I"\npredict_value = "peak"', 5),
        ("then.gamma = 0.2", "then.beta = 0.2\nthen.cut.0.share = [1]", 14),
    ],
)
def test_a_teachers_folder(old, new, line, tmp_path, monkeypatch):
    monkeypatch.setenv("EPIDASH_LESSONS", str(tmp_path))
    (tmp_path / "mine.en.toml").write_text(EXAMPLE)
    (tmp_path / "faulty.de.toml").write_text(EXAMPLE.replace(old, new))
    text = draw("lessons").text
    assert f"faulty.de.toml, line {line}: " in text
    assert "10. Faster recovery" in text
    walk("mine", lessons_in("de")[0]["mine"])


def veil_of(link):
    page, _, query = link.partition("?")
    return draw_page(PAGES[page], parse_address(query))[0].screen.veil


def test_the_veil_holds_only_what_the_step_shows_whatever_the_sliders_say():
    link = "models?lesson-name=sir&lesson-step=5&beta=0.7"
    (chart,) = find(veil_of(link), "Chart")
    (trace,) = chart[1]["figure"]["data"]
    assert trace["y"].max() == pytest.approx(135.4, abs=0.1)  # the peak with the milder cut
    assert not re.search(r"\d", chart[1]["summary"])
    assert veil_of(f"{link}&lesson-answer=43") == []


def test_a_model_that_is_typed_in_another_way_counts_as_the_task():
    page = draw("?".join(step_address("own-model", LESSONS["own-model"], 4)))
    typed = "S' = -beta S I/N\nI' = beta S I/N - gamma I - {0} I\nR' = gamma I\nHome' = {0} I"
    assert not page.edit("edit.flows", typed.format(0.3)).find("Result")
    (result,) = page.edit("edit.flows", typed.format(0.1)).find("Result")
    assert result[1]["result"]["value"] == pytest.approx(0.3 / 0.2)


def test_a_sketch_gets_the_true_curve_if_other_values_have_moved_and_stays_off_other_axes():
    page = draw("?".join(step_address("sir", LESSONS["sir"], 1)))
    assert page.find("WithSketch")[0][1]["curve"] is None
    curve = page.edit("beta", 0.5).find("WithSketch")[0][1]["curve"]
    assert curve["y"].max() == pytest.approx(300.8, abs=0.1)
    assert OTHER_SETTINGS in page.edit("N", 5000).text
    assert not page.edit("y-unit", "percent").find("WithSketch")
    assert not page.edit("tab", "phase").find("WithSketch")


def test_a_decimal_mark_that_was_read_as_thousands_is_named():
    page = draw("agents?tab=reach&lesson-name=crowd&lesson-step=2&lesson-answer=1742")
    assert "That was read as 1742" in page.text


@pytest.fixture
def own_lesson(tmp_path, monkeypatch):
    monkeypatch.setenv("EPIDASH_LESSONS", str(tmp_path))
    return lambda old, new: (tmp_path / "mine.en.toml").write_text(EXAMPLE.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "read_as"),
    [
        ("By what factor", "How many times, in percent,", (True, False, None)),
        ("hint =", 'answer_kind = "count"\nhint =', (False, True, None)),
        ("hint =", 'answer_kind = "decimal"\nhint =', (False, False, None)),
        ('cases with it."\nsketch = "I"', 'percent."\npredict_value = "peak"', (True, False, None)),
        ('sketch = "I"', 'predict_value = "100 * peak / 1000"', (True, False, 100)),
        ('sketch = "I"', 'predict_value = "peak"\npredict_of = 1000', (True, False, 1000)),
    ],
)
def test_fields_and_formulas_decide_what_a_percentage_means(own_lesson, old, new, read_as):
    assert old in EXAMPLE
    own_lesson(old, new)
    asks = draw("models?lesson-name=mine").find("Step")[0][1]["asks"]
    assert (asks["isInPercent"], asks["isCount"], asks["whole"]) == read_as


def test_a_curve_that_the_chart_lacks_is_named(own_lesson):
    own_lesson('sketch = "I"', 'sketch = "Cases"')
    assert draw("models?lesson-name=mine").find("Step")[0][1]["asks"]["kind"] == "words"
    assert draw("hand-in?lesson-name=mine").find("HandIn")
    status, out, err = command("lesson", "mine")
    assert (status, out) == (2, "")
    for said in (err, words_in(veil_of("models?lesson-name=mine"))):
        assert_says(said, Problem.UNKNOWN_NAME, name="Cases", known=["S", "I", "R"])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("then.gamma", "then.gama"),
        ("&beta", "&betta"),
        ("{peak}", "{peek}"),
        ("/ peak", "/ peek"),
        ("hint =", 'controls = ["gama"]\nhint ='),
    ],
)
def test_a_misspelt_name_is_reported_with_its_step(own_lesson, old, new):
    own_lesson(old, new)
    pages = [draw(link).text for link in ("lessons", "worksheet?lesson-name=mine")]
    for said in (*pages, command("lesson", "mine", "--key")[2]):
        assert_says(said, Problem.UNKNOWN_NAME, name=re.findall("gama|betta|peek", new)[0])
        assert "mine, step 1" in said


def test_a_key_with_dots_needs_no_quotes(own_lesson):
    own_lesson('0.1"\ntext', '0.1&cut=20:300:0"\nthen.cut.0.share = 0.4\ntext')
    (step,) = lessons_in("en")[0]["mine"].steps
    assert step.then == {"cut.0.share": 0.4, "gamma": 0.2}
    assert Solution(step, TOOLS).after.address["cut"] == "20:300:0.4"


@pytest.mark.parametrize(
    ("old", "field"),
    [('answer = "before_peak / peak"', "options"), ('sketch = "I"', "predict_options")],
)
def test_a_choice_without_a_right_option_is_reported(own_lesson, old, field):
    for formula, count in (("-1", 1), ("peak", 0)):
        options = f'{{text = "A", right_if = "0"}}, {{text = "B", right_if = "{formula}"}}'
        own_lesson(old, f"{field} = [{options}]")
        assert draw("lessons").text.count(f"mine, step 1: None of the {field} ") == count


def test_the_list_asks_for_the_job_that_a_step_needs_to_be_checked(own_lesson):
    old = re.search(r"(?s)models\?.*/ peak", EXAMPLE)[0]
    step = 'agents?tab=runs&N=50&runs=3"\ntext = ""\ntask = ""\nquestion = ""\nanswer = "peek'
    own_lesson(old, step)
    with in_request(0):
        assert {"Job", "Compiling"} & {node[0] for node in draw("lessons").nodes[-1][2:]}
    assert_says(draw("lessons").text, Problem.UNKNOWN_NAME, name="peek")


def test_only_what_decides_the_answer_changes_a_steps_version(own_lesson):
    def version(old, new):
        own_lesson(old, new)
        return outline_of("mine", lessons_in("en")[0]["mine"], TOOLS)["steps"][0]["version"]

    same = {version("Divide", word) for word in ("Divide", "Teile")}
    changes = [("gamma = 0.2", "gamma = 0.25"), ("hint", "tolerance = 0.2\nhint"), ("0.3", "0.4")]
    assert len(same) == 1
    assert len(same | {version(*change) for change in changes}) == 4


def test_a_step_does_not_show_what_the_next_one_asks_to_predict():
    germany, giardia = (
        draw("?".join(step_address(name, LESSONS[name], 1))) for name in ("germany", "giardia")
    )
    (veiled,) = find(veil_of("?".join(step_address("germany", LESSONS["germany"], 1))), "Chart")
    for figure in (germany.chart, veiled[1]["figure"]):  # Rₜ on day 60 comes next
        assert 33 <= max(trace["x"].max(initial=0) for trace in figure["data"]) < 40
    assert "All methods side by side" not in giardia.text
    assert "All methods side by side" in giardia.edit("lesson.leave").text


def test_a_worksheet_leaves_out_a_curve_that_solves_an_earlier_step():
    def dotted(name, *more):
        return command("lesson", name, *more)[1].count('class="shown"')

    assert [dotted("sir"), dotted("sir", "--key"), dotted("own-model")] == [0, 2, 2]


def test_a_link_may_be_copied_whole_from_the_address_bar(own_lesson):
    own_lesson('"models?', '"http://lab.example:8050/school/models?lang=de&lesson-answer=3&')
    page, address = step_address("mine", lessons_in("en")[0]["mine"], 1)
    assert (page, address.partition("&lesson-name")[0]) == (
        "models",
        "model=sir&beta=0.3&gamma=0.1",
    )
    assert codes(draw("lessons").text) == set()


def test_a_teachers_text_stays_text_on_the_worksheet(own_lesson):
    own_lesson("Faster recovery", "<script>a & b</script>")
    out = command("lesson", "mine")[1]
    assert out.count("&lt;script&gt;a &amp; b&lt;/script&gt;") == 2
    assert "<script" not in out


def test_the_command_names_a_faulty_file_a_missing_lesson_and_a_bad_address(own_lesson):
    own_lesson("minutes = 5", "minutes = five")
    assert "mine.en.toml, line 3" in command("lesson", "mine")[2]
    assert_says(command("lesson", "sri")[2], Problem.UNKNOWN_NAME, known={"sir", "euler"})
    said = command("lesson", "sir", "--url", "javascript:1")[2]
    assert_says(said, Problem.BAD_SPELLING, form="http://HOST:PORT")


@pytest.mark.parametrize("name", LESSONS)
@pytest.mark.slow
def test_only_the_key_has_the_answers(name):
    lesson = lessons_in("de")[0][name]
    sheet, key = (command("lesson", name, "--lang", "de", *more)[1] for more in ([], ["--key"]))
    sheet, key = (text.partition("</style>")[2] for text in (sheet, key))
    assert sheet.count("<svg") == sum(bool(step.sketch or step.shows) for step in lesson.steps)
    assert key.count('class="true"') == sum(bool(step.sketch) for step in lesson.steps)
    assert not re.search('class="(true|solved)"', sheet)
    assert 'alt="http://localhost:8050/' in sheet
    for step in lesson.steps:
        ending = step.explain.rpartition("}")[2]
        assert step.question in sheet
        assert ending in key
        assert len(ending) < 9 or ending not in sheet


def test_an_address_follows_its_step_and_drops_an_answer_to_another_version():
    page = draw("?".join(step_address("sir", LESSONS["sir"], 3))).edit("lesson-answer", 1)
    moved = draw(f"models?{write_address(page.address | {'lesson-step': '9'})}")
    assert (moved.address, moved.notices) == (page.address, [])
    changed = draw(f"models?{write_address(page.address | {'lesson-version': 'other'})}")
    assert (changed.address | {"lesson-answer": "1"}, changed.notices) == (page.address, [])
    assert "lesson-answer" not in changed.address
