"""How much each clue counts for each choice, and when the evidence is clear enough not to ask.

A candidate's strength is the sum of the weights of its clues. The strongest is taken if it leads
by `MARGIN`. Otherwise the reader goes on with it for the time being, and has a question.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from epidash.core.arrays import Whole
from epidash.core.errors import Problem
from epidash.files.tables.choices import Note, Question, Remark, Role

MARGIN = 3
HOPELESS = -7  # a candidate this weak is not taken even if it is the only one
WEIGHTS: dict[str, dict[str, int]] = {
    "table": {  # one of the sheets, or of several tables in a sheet
        "has_time": 4,
        "has_named_columns": 8,  # those that the user has chosen
        "short": -3,  # fewer than five rows, beside a table with several times as many
        "named_for_cases": 1,
    },
    "time": {
        "dated": 8,  # dates, or numbers that form a calendar
        "titled": 4,
        "steady": 3,  # goes on in equal steps from row to row
        "first": 1,
        "rising": 1,
        "one_of_two": 1,  # the first of just two columns
        "onset": 5,
        "index": -3,  # numbers the rows
        "patchy": -2,  # blank in most rows
        "stamp": -4,  # when a row was updated or published
        "coarser": -7,  # the week or the month of another candidate, or a part of one
        "constant": -9,  # the day of the download
        "birth": -12,
    },
    "unit": {
        "titled": 6,
        "turns_with_the_year": 7,  # starts again after 52, 12, 26 or 365
        "usual": 1,
    },
    "column": {
        "cases": 2,
        "nothing_but_cases": 4,  # the title does not narrow them down
        "nothing_but_a_count": 5,
        "sum_of_others": 1,
        "sum_of_other_cases": 2,
        "deaths": -1,
        "other_measure": -2,  # tests, admissions, recoveries
        "derived": -4,  # an average, a bound or an estimate
        "rate": -4,
        "fractions": -4,  # beside a column of whole numbers
        "patchy": -2,
        "flags": -5,  # a few codes such as 0, 1 and −9, where times repeat
        "constant": -7,  # for each region, as its population is
        "constant_cases": -3,  # which a quiet region may well have
        "no_count": -14,  # an age, a code, a row's number, a time
        "uneven_repeats": 2,  # for counting rows: some times have many, and others few
        "names_each_row": 1,  # for counting rows
        "names_people": 8,  # for counting rows
        "describes_people": 3,  # for counting rows: each has a number and an age
        "one_row_for_each_group": -3,  # for counting rows
    },
    "where": {  # too little to settle it: only the user knows which region they want
        "total": 2,
        "all_added": 1,
    },
    "kind": {
        "titled": 8,  # itself, or as a rate in another column
        "titled_total": 2,  # which may as well be the total of all regions
        "unusual": -3,  # active counts need something that speaks for them
        "titled_vaguely": 5,  # "infected" may be new or active
        "twin": 8,  # another column is its running total, or its steps
        "usual": 3,  # values that rise and fall are new counts, unless something says otherwise
        "by_calendar_week": 2,
        "rises": 1,
        "rises_8_times": 2,
        "rises_12_times": 2,
        "rises_30_times": 2,
        "levels_off": 3,  # as a total does, under a title that says "new"
        "rises_elsewhere": 3,  # in the other regions, or in all the other columns
        "falls_elsewhere": -4,
        "falls": -6,  # which leaves a title such as "cumulative" in doubt
        "beside_totals": 5,  # it falls, while the dead and the recovered only rise
    },
}


@dataclass(frozen=True)
class Candidate:
    """One answer to a choice, and how strong the evidence for it is."""

    answer: str
    strength: int


def weigh(choice: str, answer: str, **clues: object) -> Candidate:
    """The candidate that has those of the clues that are true."""
    return Candidate(
        answer, sum(WEIGHTS[choice][clue] * bool(seen) for clue, seen in clues.items())
    )


def ranked(candidates: Iterable[Candidate]) -> list[Candidate]:
    """The strongest first; of equals, the earlier."""
    return sorted(candidates, key=lambda candidate: -candidate.strength)


def contenders(candidates: Iterable[Candidate]) -> list[str]:
    """The strongest answer, and those that it does not lead by the margin."""
    order = ranked(candidates)
    return [each.answer for each in order if each.strength > order[0].strength - MARGIN]


@dataclass
class Log:
    """What one attempt to read a table has to tell, and to ask."""

    notes: list[Note] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    roles: list[tuple[Role, Whole]] = field(default_factory=list)  # of rows; a later one wins

    def note(self, remark: Remark, **values: object) -> None:
        """Tell of a guess, or warn."""
        self.notes.append(Note(remark, values))

    def settle(
        self,
        problem: Problem,
        key: str,
        candidates: Sequence[Candidate],
        labels: Mapping[str, str] | None = None,
        **values: object,
    ) -> str:
        """The strongest answer. Unless it is clear, a question is noted."""
        answers = tuple(each.answer for each in ranked(candidates))
        if (close := len(contenders(candidates))) > 1:
            self.questions.append(Question(problem, key, answers, close, values, labels or {}))
        return answers[0]

    def ask(self, problem: Problem, key: str, answers: Sequence[str], **values: object) -> str:
        """Note a question that no evidence can settle, and go on with the first answer."""
        self.questions.append(Question(problem, key, tuple(answers), len(answers), values))
        return answers[0]
