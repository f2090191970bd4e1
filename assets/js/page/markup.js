/* The markup renderer. It turns the plain lists of epidash/web/ui/markup.py into React elements. */
import { Chart } from "../charts/chart.js";
import { Swatch } from "../charts/inline-svg.js";
import { Player } from "../charts/player.js";
import { Spread } from "../charts/spread.js";
import { Square } from "../charts/square.js";
import { StartAfresh } from "../classroom/afresh.js";
import { ClassFiles } from "../classroom/class-files.js";
import { ClassResults } from "../classroom/class-results.js";
import { HandIn } from "../classroom/hand-in.js";
import { Prediction, Result } from "../classroom/prediction.js";
import { LastStep, LessonProgress, StepLink } from "../classroom/progress.js";
import { Question, StepDone, Verdict } from "../classroom/question.js";
import { SketchPad, WithSketch } from "../classroom/sketch-pad.js";
import { Step } from "../classroom/step.js";
import { Teaching } from "../classroom/teaching.js";
import { Button, Candidate, FileButton } from "../controls/buttons.js";
import { Select, Switch, Tick } from "../controls/choices.js";
import { NameField, Span, Supply, TextBox } from "../controls/fields.js";
import { Fold } from "../controls/fold.js";
import { Readout } from "../controls/hint.js";
import { Menu } from "../controls/menu.js";
import { Slider } from "../controls/slider.js";
import { ScrollToTop, Upload } from "../controls/upload.js";
import { h } from "../react.js";
import { state } from "../state/store.js";
import { Download } from "./downloads.js";
import { Formula } from "./formula.js";
import { Compiling, Job } from "./jobs.js";
import { CopyLink, PageLink } from "./link-buttons.js";
import { OwnSite, PrintButton } from "./printing.js";
import { SaveScenario } from "./scenario.js";
import { explained } from "./terms.js";
import { ThemeButton } from "./theme.js";
import { Undo } from "./undo.js";

/** @typedef {[name: string, properties: object, ...children: any[]] | string | null} Markup */

/**
 * The widgets that the server may name.
 * @type {Record<string, React.ElementType>}
 */
const WIDGETS = {
  Button,
  Candidate,
  Chart,
  ClassFiles,
  ClassResults,
  Compiling,
  CopyLink,
  Download,
  FileButton,
  Fold,
  Formula,
  HandIn,
  Job,
  LastStep,
  LessonProgress,
  Menu,
  NameField,
  OwnSite,
  PageLink,
  Player,
  Prediction,
  PrintButton,
  Question,
  Readout,
  Result,
  SaveScenario,
  ScrollToTop,
  Select,
  SketchPad,
  Slider,
  Span,
  Spread,
  Square,
  StartAfresh,
  Step,
  StepDone,
  StepLink,
  Supply,
  Swatch,
  Switch,
  Teaching,
  TextBox,
  ThemeButton,
  Tick,
  Undo,
  Upload,
  Verdict,
  WithSketch,
};

const PROSE = ["p", "dt", "dd", "li"]; // In these elements, terms explain themselves.

/** @type {WeakMap<object, {terms: object, element: React.ReactNode}>} React skips an element that it has seen. */
const elements = new WeakMap();

/**
 * A name with a capital letter is a widget, and any other is an HTML or SVG element.
 * @param {Markup} node
 * @returns {React.ReactNode}
 */
export function render(node) {
  if (!Array.isArray(node)) return node;
  const { terms } = state.frame;
  const known = elements.get(node);
  if (known?.terms === terms) return known.element;
  const [name, properties, ...children] = node;
  const kind = /^[A-Z]/.test(name) ? WIDGETS[name] : name;
  if (!kind) throw new Error(`The widget ${name} is not listed in page/markup.js.`);
  const inner = children.flatMap((child) =>
    typeof child === "string" && PROSE.includes(name) ? explained(child) : [render(child)],
  );
  const element = h(kind, properties, ...inner);
  elements.set(node, { terms, element });
  return element;
}
