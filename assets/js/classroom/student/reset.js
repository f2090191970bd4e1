/* Starting afresh: one student's turn at a browser ends, in all of its tabs. */
import { h } from "../../lib/react.js";
import { go } from "../../state/navigation.js";
import { sendTyped } from "../../state/pending.js";
import { endTurn, forgetAddresses, isLeftBehind, joinTurn, owner } from "../../state/session.js";
import { announce, gate, state } from "../../state/store.js";
import { closeDialog, showDialog } from "../../ui/dialog.js";
import { deleteWork, followStudent, forgetWork } from "../work/work.js";

/** @import { Words } from "../../lib/text.js" */

let inherited = -1; // the visit that opened an entry of an earlier student's history

/** Whether the page's address is where an earlier student left it. */
export const isInherited = () => inherited === state.visit;

/** Take the last student's work off the screen at once, with or without a network, and out of this tab's memory. */
function clearTab() {
  if (state.parts.lesson?.length || /(^|&)lesson-step=/.test(state.address) || state.page === "hand-in") {
    sendTyped();
    Object.assign(state, { parts: { header: state.parts.header }, has: {} });
    gate.open(state.page, state.address); // It drops the edits that are on their way.
    go("lessons", "format=1");
  }
  closeDialog();
  forgetAddresses();
  forgetWork();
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

/** Show what is typed in another tab of this browser, and start afresh with it. */
export function followOtherTabs() {
  followStudent();
  const catchUp = () => {
    if (isLeftBehind()) clearTab();
    joinTurn(false);
    announce();
  };
  // A tab that sleeps, or waits behind the Back button, hears of no change in the storage.
  for (const event of ["storage", "pageshow", "visibilitychange"]) addEventListener(event, catchUp);
  const noteEntry = () => {
    if (history.state && history.state.owner !== owner()) inherited = state.visit;
  };
  addEventListener("popstate", noteEntry);
  noteEntry();
}
