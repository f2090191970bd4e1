/* The entry point, and the only script that the server loads. It runs before Dash's renderer starts. */
import { loadPlotly } from "./charts/render/draw.js";
import { followOtherTabs } from "./classroom/student/reset.js";
import { followTitle, Live } from "./page/frame.js";
import { resumeJobsInView, Worker } from "./page/jobs.js";
import { followUndoKeys } from "./page/undo.js";
import { followPointer } from "./state/dragging.js";
import { isAtRest } from "./state/history.js";
import { followHistory } from "./state/navigation.js";
import { state } from "./state/store.js";
import { askBeforeDash } from "./state/transport.js";
import { followModes } from "./ui/modes.js";
import { followTheme } from "./ui/theme.js";

followHistory();
askBeforeDash();
followPointer();
followUndoKeys();
followTheme();
followTitle();
followModes();
followOtherTabs();
resumeJobsInView();
if (state.page !== "lessons") loadPlotly(); // Plotly is large, and the list of lessons has no chart.

// Dash looks up the components of its layout in this namespace. The browser tests use `isAtRest`.
window.epidash = { Live, Worker, isAtRest };
