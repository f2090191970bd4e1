/* Scenario files. One holds a page and its whole address, for data that are too long for a link. */
import { saveFile } from "../lib/files.js";
import { h } from "../lib/react.js";
import { parseJson } from "../lib/text.js";
import { isLong, withoutPrivate } from "../state/links.js";
import { navigate } from "../state/navigation.js";
import { state, useStore } from "../state/store.js";
import { afterAcceptedEdits } from "../ui/outdated.js";

const SCENARIO = "epidash-scenario";
const FORMAT = 1;

/** @param {Blob} file */
export async function isScenario(file) {
  return (await file.slice(0, 60).text()).includes(`"${SCENARIO}"`);
}

/**
 * Go to the page in a scenario file. The result is false if the file is damaged, or of a later format.
 * @param {Blob} file
 */
export async function openScenario(file) {
  const scenario = await file.text().then(parseJson, () => null);
  const opens =
    scenario?.[SCENARIO] === FORMAT &&
    state.frame.pages.includes(scenario.page) &&
    typeof scenario.address === "string";
  if (opens) navigate(scenario.page, scenario.address);
  return opens;
}

async function saveScenario() {
  if (!(await afterAcceptedEdits())) return;
  const scenario = { [SCENARIO]: FORMAT, page: state.page, address: withoutPrivate(state.address) };
  saveFile(new Blob([JSON.stringify(scenario)]), `${SCENARIO}.json`);
}

/**
 * A button that is shown only while the address is too long for a link.
 * @param {{label: string, why: string}} props
 */
export function SaveScenario({ label, why }) {
  if (!useStore(() => isLong(state.address))) return null;
  const button = h("button", { onClick: saveScenario }, label);
  return h("div", { className: "row" }, h("p", { className: "hint" }, why), button);
}
