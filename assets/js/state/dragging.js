/* Dragging a slider. During a drag the axes stand still, no job starts, and the address bar is not updated. */
import { flushHistory } from "./history.js";
import { emitChange, state } from "./store.js";

/** @param {boolean} movesAxes Whether the charts must let their axes follow this slider. */
export function startDrag(movesAxes) {
  state.dragging = { movesAxes };
  emitChange();
}

function endDrag() {
  if (!state.dragging) return;
  state.dragging = null;
  flushHistory();
  emitChange();
}

/** End a drag wherever the pointer is let go. */
export function watchPointer() {
  addEventListener("pointerup", endDrag);
  addEventListener("pointercancel", endDrag);
}
