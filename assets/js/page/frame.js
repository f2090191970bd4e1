/* The frame round every page, into which the server's parts are rendered. */
import { useVisibleNodes } from "../classroom/student/visibility.js";
import { h, React } from "../lib/react.js";
import { language, state, subscribe, useStore } from "../state/store.js";
import { useTransport } from "../state/transport.js";
import { Dialog } from "../ui/dialog.js";
import { Notices } from "../ui/notices.js";
import { isOutdated, Outdated } from "../ui/outdated.js";
import { render } from "./markup.js";

const Part = React.memo((/** @type {{name: string, element?: string}} */ { name, element = "div" }) => {
  const nodes = useVisibleNodes(name);
  return h(element, { id: name }, ...nodes.map(render));
});

/** @param {{children?: React.ReactNode}} props The page that is being left takes no edits, as they would reach the next. */
function Main({ children }) {
  const isLeft = useStore(() => state.drawnPage !== state.page);
  return h("main", { inert: isLeft ? "" : undefined, "data-outdated": useStore(isOutdated) || undefined }, children);
}

const Frame = React.memo(() =>
  h(
    "div",
    null,
    h(Part, { name: "header", element: "header" }),
    h(Notices),
    h(
      Main,
      null,
      h(Part, { name: "lesson", element: "section" }),
      h(Part, { name: "controls", element: "aside" }),
      h(Part, { name: "view" }),
      h(Part, { name: "details" }),
    ),
    h(Outdated),
    h(Dialog),
  ),
);

/**
 * The Dash component that holds the whole page.
 * @param {{answer?: import("../state/gate.js").Answer, setProps: (props: object) => void}} props
 */
export function Live({ answer, setProps }) {
  useTransport(answer, setProps);
  return h(Frame);
}

/** Keep the document's title and language, which lie outside React, up to date. */
export function watchTitle() {
  let frame = state.frame;
  subscribe(() => {
    if (state.frame === frame) return;
    frame = state.frame;
    document.title = frame.title;
    document.documentElement.lang = language();
  });
}
