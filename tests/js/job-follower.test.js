/* Tests of the job follower. */
import assert from "node:assert/strict";
import test from "node:test";
import { JobFollower } from "../../assets/js/page/job-follower.js";
import { mockClock } from "./clock.js";

/** A page with one progress bar, whose job has just started. */
function waitingPage(t) {
  const page = { pass: mockClock(t), busy: false, hidden: false, refreshes: 0, requests: [], cancels: 0 };
  const follower = new JobFollower({
    place: () => ({ page: "fit", address: "data=flu" }),
    isBusy: () => page.busy,
    isHidden: () => page.hidden,
    refresh: () => page.refreshes++,
    changed: () => {},
  });
  follower.connect(({ request }) => (request ? page.requests.push(request) : page.cancels++));
  const removeBar = follower.waitFor("bar", "fit");
  page.pass(250);
  return Object.assign(page, { follower, removeBar, standing: () => [follower.job.status, page.requests.length] });
}

test("a job starts for the work on screen, and its end draws the page again", (t) => {
  const page = waitingPage(t);
  assert.deepEqual(page.requests, [{ number: 1, page: "fit", address: "data=flu" }]);
  page.follower.ended();
  page.follower.finished({ number: 1, abandoned: false });
  page.removeBar();
  page.pass(5000);
  assert.deepEqual([page.standing(), page.refreshes, page.cancels], [["idle", 1], 1, 0]);
});

test("a silent job counts as queued, and only its own progress counts", (t) => {
  const { follower, pass } = waitingPage(t);
  follower.progressed({ number: 99, done: 0.9 });
  pass(2000);
  assert.ok(follower.job.done < 0);
  follower.progressed({ number: 1, done: 0.5 });
  assert.equal(follower.job.done, 0.5);
});

test("new work waits until the hand rests, and then until the cancelled job has ended", (t) => {
  const page = waitingPage(t);
  page.busy = true;
  page.follower.waitFor("bar", "another fit");
  page.pass(1000);
  assert.equal(page.cancels, 0);
  page.busy = false;
  page.pass(1250);
  assert.deepEqual([page.cancels, page.requests.length], [3, 1]);
  page.follower.ended();
  page.pass(5000);
  assert.deepEqual([page.standing(), page.cancels, page.refreshes], [["running", 2], 3, 0]);
});

test("a job that nobody waits for is cancelled", (t) => {
  const page = waitingPage(t);
  page.removeBar();
  page.pass(250);
  assert.deepEqual([page.standing(), page.cancels], [["idle", 1], 1]);
});

test("a job that the visitor has stopped starts again only at their wish", (t) => {
  const page = waitingPage(t);
  page.follower.stop();
  page.follower.ended();
  page.follower.finished({ number: 1, abandoned: true });
  page.follower.waitFor("bar", "fit");
  page.pass(5000);
  assert.deepEqual([page.standing(), page.cancels], [["stopped", 1], 1]);
  page.follower.start();
  assert.deepEqual(page.standing(), ["running", 2]);
});

test("a job that ends without a result has failed", (t) => {
  const page = waitingPage(t);
  page.follower.ended();
  page.follower.finished({ number: 1, abandoned: false });
  page.pass(5000);
  assert.deepEqual(page.standing(), ["failed", 1]);
});

test("a job that is cut off from the server goes on once the page has been drawn again", (t) => {
  const page = waitingPage(t);
  for (let loss = 1; loss <= 10; loss++) {
    page.follower.progressed({ number: loss, done: loss / 20 });
    page.busy = true;
    page.follower.ended();
    page.pass(30000);
    assert.deepEqual(page.standing(), ["ended", loss]);
    page.busy = false;
    page.pass(250);
    assert.deepEqual(page.standing(), ["running", loss + 1]);
  }
});

test("a job of which the server never says a word fails in the end", (t) => {
  const page = waitingPage(t);
  for (let turn = 0; turn < 10; turn++) {
    page.follower.ended();
    page.pass(250);
  }
  assert.deepEqual(page.standing(), ["failed", 4]);
});

test("a job that did a part of the work is followed by one for the rest", (t) => {
  const page = waitingPage(t);
  page.follower.waitFor("second bar", "intervals");
  page.pass(250);
  page.follower.ended();
  page.follower.ended();
  page.removeBar();
  page.pass(250);
  assert.deepEqual([page.standing(), page.follower.job.keys], [["running", 3], ["intervals"]]);
});

for (const [when, delay] of [
  ["before", null],
  ["just after", 0],
  ["long after", 1000],
]) {
  test(`an abandoned job starts again if the report comes ${when} its end`, (t) => {
    const page = waitingPage(t);
    const report = () => page.follower.finished({ number: 1, abandoned: true });
    if (delay === null) report();
    else setTimeout(report, delay);
    page.follower.ended();
    page.pass(1500);
    assert.deepEqual(page.standing(), ["running", 2]);
  });
}

test("an abandoned job waits until the page is in view, and does not excuse the next failure", (t) => {
  const page = waitingPage(t);
  page.hidden = true;
  page.follower.ended();
  page.follower.finished({ number: 1, abandoned: true });
  page.pass(60000);
  assert.deepEqual(page.standing(), ["ended", 1]);
  page.hidden = false;
  page.follower.resume();
  page.pass(250);
  assert.deepEqual(page.standing(), ["running", 2]);
  page.follower.ended();
  page.follower.finished({ number: 1, abandoned: true });
  page.follower.finished({ number: 2, abandoned: false });
  page.pass(250);
  assert.deepEqual(page.standing(), ["failed", 2]);
});
