/* The slider that the pointer holds. Meanwhile the axes stand still, no job starts, and the link waits. */
import { keepAddress } from "./history.js";
import { announce, state } from "./store.js";

/** @param {boolean} movesAxes Whether the charts must let their axes follow this slider. */
export function startDrag(movesAxes) {
  state.dragging = { movesAxes };
  announce();
}

function endDrag() {
  if (!state.dragging) return;
  state.dragging = null;
  keepAddress();
  announce();
}

/** End a drag wherever the pointer is let go. */
export function followPointer() {
  addEventListener("pointerup", endDrag);
  addEventListener("pointercancel", endDrag);
}
