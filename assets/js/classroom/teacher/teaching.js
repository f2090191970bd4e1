/* The teacher's menu: large type, a QR code of the link, and a view to print. */
import { Menu } from "../../controls/menu.js";
import { svgDataUrl } from "../../lib/files.js";
import { h, React } from "../../lib/react.js";
import { isLong } from "../../state/links.js";
import { currentLink, navigate } from "../../state/navigation.js";
import { state, useStore } from "../../state/store.js";
import { fetchWithRetry } from "../../state/transport.js";
import { showDialog } from "../../ui/dialog.js";
import { note } from "../../ui/elements.js";
import { PrintButton, setMode } from "../../ui/modes.js";
import { notify } from "../../ui/notices.js";
import { afterAcceptedEdits } from "../../ui/outdated.js";

/** @import { Words } from "../../lib/text.js" */

/** @param {Words} words */
async function showQrCode(words) {
  if (!(await afterAcceptedEdits())) return undefined;
  const link = currentLink();
  const answer = await fetchWithRetry("qr.svg", link);
  if (answer?.status !== 200) return notify(answer?.ok ? words.tooLong : state.frame.words.noAnswer);
  const src = svgDataUrl(await answer.text());
  const image = h("img", { className: "code", alt: link, src });
  const isLocal = /^(localhost|127\.|\[::1\])/.test(location.host);
  const warning = isLong(state.address) ? words.partial : isLocal && words.local;
  return showDialog(words.code, h("div", null, image, warning && note(warning)));
}

/** @param {{words: Words}} props */
export function Teaching({ words }) {
  const mode = useStore(() => state.mode);
  const link = useStore(() => mode === "print" && currentLink());
  /** @type {(label: string, onClick: () => void, pressed?: boolean) => React.ReactNode} */
  const item = (label, onClick, pressed) => h("button", { "aria-pressed": pressed, onClick }, label);
  const items = [
    item(words.present, () => setMode(mode === "present" ? "" : "present"), mode === "present"),
    item(words.code, () => showQrCode(words)),
    item(words.printView, () => setMode("print")),
    item(words.classWork, () => navigate("class")),
  ];
  return h(
    React.Fragment,
    null,
    h(Menu, { label: words.menu }, ...items),
    link &&
      h(
        "div",
        { className: "row printing" },
        h(PrintButton, { label: words.print }),
        h("button", { onClick: () => setMode("") }, words.back),
      ),
    link && h("a", { className: "address", href: link }, link),
  );
}
