/* The entry point, and the only script that the server loads. It runs before Dash's renderer starts. */
import { loadPlotly } from "./charts/render/draw.js";
import { watchOtherTabs } from "./classroom/student/reset.js";
import { Live, watchTitle } from "./page/frame.js";
import { resumeJobsInView, Worker } from "./page/jobs.js";
import { watchUndoKeys } from "./page/undo.js";
import { watchPointer } from "./state/dragging.js";
import { isAtRest } from "./state/history.js";
import { watchHistory } from "./state/navigation.js";
import { state } from "./state/store.js";
import { requestFirstScreen } from "./state/transport.js";
import { watchModes } from "./ui/modes.js";
import { watchTheme } from "./ui/theme.js";

watchHistory();
requestFirstScreen();
watchPointer();
watchUndoKeys();
watchTheme();
watchTitle();
watchModes();
watchOtherTabs();
resumeJobsInView();
if (state.page !== "lessons") loadPlotly(); // Plotly is large, and the list of lessons has no chart.

// Dash looks up the components of its layout in this namespace. The browser tests use `isAtRest`.
window.epidash = { Live, Worker, isAtRest };
