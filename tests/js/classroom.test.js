import assert from "node:assert/strict";
import { test } from "node:test";
import {
  addSubmission,
  csvOf,
  histogramOf,
  quantile,
  recordOf,
} from "../../assets/js/classroom/teacher/class-table.js";
import {
  alignToSteps,
  extractNumber,
  isRightAfterReveal,
  newAttempt,
  parseAnswer,
  sanitiseStepWork,
  withVerdicts,
} from "../../assets/js/classroom/work/records.js";
import { addStroke, peakOf } from "../../assets/js/classroom/work/sketch.js";
import { readWorkFile, writeWorkFile } from "../../assets/js/classroom/work/work-file.js";

/** @type {(changes?: object) => import("../../assets/js/classroom/work/work-file.js").HandedIn} */
const work = (changes) => ({ id: "1", lesson: "sir", version: "a", name: "", saved: "2020", steps: [], ...changes });
const PAGE = { title: "</title>", language: "en", style: "", body: "" };
/** @type {(...numbers: number[]) => [number, number][]} */
const points = (...numbers) => numbers.flatMap((x, at) => (at % 2 ? [] : [[x, numbers[at + 1]]]));

test("a stroke in either direction replaces what it passes over", () => {
  const sketch = points(0, 0, 10, 9, 20, 9, 30, 0);
  assert.deepEqual(addStroke(sketch, [25, 2], [5, 1]), points(0, 0, 5, 1, 25, 2, 30, 0));
  assert.deepEqual(addStroke(sketch, [10, 9], [10, 3]), points(0, 0, 10, 3, 20, 9, 30, 0));
  assert.deepEqual(peakOf(sketch), [15, 9]);
});

test("a file gives back its work, whatever was typed", () => {
  const text = '</script><!-- id="epidash-work" \u2028 & "';
  const given = work({ name: text, steps: [sanitiseStepWork({ explanation: text, tries: [1, -2.5] })] });
  const file = writeWorkFile(given, PAGE);
  assert.deepEqual(readWorkFile(file), given);
  assert.equal(file.match(/<\/script>|<\/title>/g)?.length, 2);
  assert.equal(readWorkFile(file.slice(0, 200)), "damaged");
  assert.equal(readWorkFile(file.replace('"format":1', '"format":2')), "newer");
  assert.equal(readWorkFile("day,cases"), "foreign");
});

test("fields of the wrong form are left out", () => {
  const odd = { status: 1, guess: {}, value: "3", sketch: [[2, 1], [1], ["a", 2], null, [1, 5]], tries: [null, 4] };
  assert.deepEqual(sanitiseStepWork(odd), { ...sanitiseStepWork(null), sketch: points(1, 5, 2, 1), tries: [4] });
});

test("the later of two saves counts in either order, and partners count apart", () => {
  const saves = Object.entries({ early: work(), late: work({ saved: "2021" }), partner: work({ name: "B" }) });
  for (const order of [saves, [...saves].reverse()]) {
    /** @type {import("../../assets/js/classroom/teacher/class-table.js").Submissions} */
    let submissions = { students: [], leftOut: [] };
    for (const [file, each] of order) submissions = addSubmission(submissions, file, each);
    assert.deepEqual(submissions.students.map(({ file }) => file).sort(), ["late", "partner"]);
    assert.deepEqual(submissions.leftOut, [{ file: "early", reason: "repeated", twin: "late" }]);
  }
});

test("a wild guess does not stretch the histogram", () => {
  const { start, width, counts, beyond } = histogramOf([0.3, 0.3, 0.7, 1, 1e9], 0.757);
  assert.deepEqual([start, width, beyond, counts[6], counts[14], counts[20]], [0, 0.05, 1, 2, 1, 1]);
  assert.equal(quantile([4, 1, 10, 2], 0.5), 3);
});

test("no text in the CSV can be taken for a formula", () => {
  const students = ["=A1", " +1", "a;@b", "well - fine"].map((name) => ({ ...work({ id: name, name }), file: "f" }));
  const outline = { name: "sir", title: "", version: "a", steps: [] };
  const names = csvOf(outline, students, {})
    .split("\r\n")
    .slice(1, -1)
    .map((row) => row.split(",")[0]);
  assert.deepEqual(names, [`"'=A1"`, `"' +1"`, `"a;'@b"`, `"well - fine"`]);
});

test("a unit after a number is passed over, and a word that multiplies it is not", () => {
  const read = ["59 people", "2,5-mal", "55 %", "3 Tage.", "3 million", "2 Mio.", "5k", "many"].map((text) =>
    extractNumber(text, "de"),
  );
  assert.deepEqual(read, [59, 2.5, 55, 3, "3 million", "2 Mio.", "5k", "many"]);
});

test("any dash is a minus, and a word such as “about” is passed over", () => {
  const read = ["−60", "–60", "- 60", "ca. -0,5", "about 60 %", "minus 60"].map((text) => extractNumber(text, "de"));
  assert.deepEqual(read, [-60, -60, -60, -0.5, 60, "minus 60"]);
  assert.deepEqual(
    [parseAnswer("60 %", "en", true), parseAnswer("60 %", "en", false), parseAnswer("60", "en", false)],
    [60, 0.6, 60],
  );
});

test("a save without a name gives way to a later one with a name, in any order", () => {
  for (const names of [
    ["", "Ada"],
    ["ada", "", "Ada"],
  ]) {
    const saves = names.map((name, at) => work({ name, saved: String(at) }));
    for (const order of [saves, [...saves].reverse()]) {
      /** @type {import("../../assets/js/classroom/teacher/class-table.js").Submissions} */
      let submissions = { students: [], leftOut: [] };
      for (const each of order) submissions = addSubmission(submissions, each.saved, each);
      assert.deepEqual(
        submissions.students.map(({ name, saved }) => [name, saved]),
        [["Ada", String(names.length - 1)]],
      );
    }
  }
});

/** @type {any} A step whose answer is 1.5. */
const STEP = { version: "new", kind: "number", guesses: [], options: [], ranges: [[1.4, 1.6]] };
/** @type {(step: object) => any} */
const studentWith = (step) => ({ ...work({ steps: [sanitiseStepWork(step)] }), file: "f" });
/** @param {object} step */
function marksOf(step) {
  const { tries, isSolved } = recordOf(studentWith(step), STEP, 0);
  return [tries.map(({ mark, isOld }) => (isOld ? `old ${mark}` : mark)).join(), isSolved];
}

test("an answer that follows the explanation is not solved, even in a second attempt", () => {
  assert.deepEqual(marksOf({ tries: [9, 1.5], shownAfter: 1 }), ["wrong,shown", false]);
  assert.deepEqual(marksOf({ tries: [1.5, 9, 1.5], shownAfter: 2 }), ["right,wrong,right", true]);
  const again = newAttempt(sanitiseStepWork({ tries: [9], shownAfter: 1 }));
  assert.deepEqual(marksOf({ ...again, tries: [1.5] }), ["wrong,shown", false]);
});

test("an answer keeps the mark of its own version, and one without a version gets today's", () => {
  const old = { tries: [1.5, 3, 4], verdicts: { 1.5: false, 3: true }, asked: { version: "old" } };
  assert.deepEqual(marksOf(old), ["old wrong,old right,old unchecked", true]);
  assert.deepEqual(marksOf({ earlier: [old], tries: [3] }), ["old wrong,old right,old unchecked,wrong", false]);
  assert.deepEqual(marksOf({ tries: [3, 1.5] }), ["wrong,right", true]);
});

test("an answer that older work holds as sent gets its mark", () => {
  assert.deepEqual(marksOf({ answer: "1,5", isSent: true }), ["right", true]);
  assert.deepEqual(marksOf({ answer: "1,5" }), ["unchecked", false]);
});

test("the CSV has the first prediction, and the marks of either kind of spreadsheet", () => {
  const first = { status: "made", value: 0.25, tries: [1234.5] };
  const students = [studentWith({ earlier: [first], status: "made", value: 7, tries: [1.5] })];
  const outline = { name: "sir", title: "", version: "a", steps: [STEP] };
  const [en, de] = /** @type {const} */ (["en", "de"]).map(
    (style) => csvOf(outline, students, { step: "", right: "r", wrong: "w" }, style).split("\r\n")[1],
  );
  assert.equal(en, '"","f","2020",0.25,1234.5,1.5,"1,234.5 (w) | 1.5 (r)",1');
  assert.equal(de, '"";"f";"2020";0,25;1234,5;1,5;"1.234,5 (w) | 1,5 (r)";1');
});

test("work follows its step", () => {
  const steps = [..."abc"].map((version, k) =>
    sanitiseStepWork({ guess: version, asked: { version }, address: `lesson-step=${k + 1}` }),
  );
  const cases = { abc: "abc", xabc: "-abc", cab: "cab", ac: "acb", aBc: "abc", xAbc: "-abc", xaBc: "-abc" };
  for (const [now, expected] of Object.entries(cases))
    assert.equal(
      alignToSteps([...now], steps)
        .map(({ guess }) => guess || "-")
        .join(""),
      expected,
      now,
    );
  assert.equal(alignToSteps([..."cab"], steps)[0].address, "lesson-step=1");
});

test("tries whose verdicts never arrived keep their marks when the step changes", () => {
  const marked = withVerdicts(STEP, sanitiseStepWork({ tries: [1, 1.5, 2] }));
  assert.deepEqual(marksOf({ ...marked, asked: { version: "old" } }), ["old wrong,old right,old wrong", true]);
  assert.deepEqual(
    [1, 2].map((shownAfter) => isRightAfterReveal("new", { ...marked, shownAfter })),
    [true, false],
  );
});

test("the CSV remarks on shared work and on a skipped sketch", () => {
  const students = ["A", "B"].map((name) => ({ ...studentWith({ status: "skipped" }), name }));
  const words = { step: "{number}", prediction: "P", skipped: "skipped", shared: "by {names}", notes: "Remarks" };
  const csv = csvOf({ name: "", title: "", version: "", steps: [{ ...STEP, kind: "sketch" }] }, students, words);
  assert.match(csv, /"Remarks"\r\n.*"1: P: skipped \| by A, B"\r\n/);
});

test("work on a removed step is not credited to a step that was there all along", () => {
  const work = sanitiseStepWork({ tries: [294], asked: { version: "a", among: [..."abc"] } });
  const triesIn = (now) => alignToSteps([...now], [work]).map(({ tries }) => tries.length);
  assert.deepEqual(
    [triesIn("bc"), triesIn("xbc")],
    [
      [0, 0, 1],
      [1, 0, 0],
    ],
  );
});
