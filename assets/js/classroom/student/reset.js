/* The reset for the next student, which clears all tabs of a browser. */
import { h } from "../../lib/react.js";
import { navigate } from "../../state/navigation.js";
import { flushTyping } from "../../state/pending.js";
import { clearSession, endTurn, joinTurn, ownerId, wasResetElsewhere } from "../../state/session.js";
import { emitChange, gate, state } from "../../state/store.js";
import { closeDialog, showDialog } from "../../ui/dialog.js";
import { clearWorkCache, deleteWork, watchActiveTab } from "../work/work.js";

/** @import { Words } from "../../lib/text.js" */

let foreignVisit = -1; // the visit that opened an entry of an earlier student's history

/** Whether the page's address is where an earlier student left it. */
export const isPreviousStudentsEntry = () => foreignVisit === state.visit;

/** Take the last student's work off the screen at once, with or without a network, and out of this tab's memory. */
function clearTab() {
  if (state.parts.lesson?.length || /(^|&)lesson-step=/.test(state.address) || state.page === "hand-in") {
    flushTyping();
    Object.assign(state, { parts: { header: state.parts.header }, has: {} });
    gate.open(state.page, state.address); // It drops the edits that are on their way.
    navigate("lessons", "format=1");
  }
  closeDialog();
  clearSession();
  clearWorkCache();
}

/** @param {{words: Words}} props */
export function StartAfresh({ words }) {
  const confirm = () => {
    endTurn();
    deleteWork();
    clearTab();
  };
  const choices = h(
    "div",
    { className: "row" },
    h("button", { className: "primary", onClick: confirm }, words.confirm),
    h("button", { onClick: closeDialog }, words.keep),
  );
  const ask = () => showDialog(words.label, h("div", null, h("p", null, words.warning), choices));
  return h("button", { onClick: ask }, words.label);
}

/** Show what is typed in another tab of this browser, and follow a reset there. */
export function watchOtherTabs() {
  watchActiveTab();
  const catchUp = () => {
    if (wasResetElsewhere()) clearTab();
    joinTurn(false);
    emitChange();
  };
  // A tab that sleeps, or is in the back/forward cache, gets no storage events.
  for (const event of ["storage", "pageshow", "visibilitychange"]) addEventListener(event, catchUp);
  const noteEntry = () => {
    if (history.state && history.state.owner !== ownerId()) foreignVisit = state.visit;
  };
  addEventListener("popstate", noteEntry);
  noteEntry();
}
