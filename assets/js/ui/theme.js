/* The light and the dark theme. The visitor's choice comes before the system's, and print is always light. */
import { local } from "../lib/storage.js";
import { emitChange, state, useStore } from "../state/store.js";
import { iconButton } from "./elements.js";

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

/** @param {string} theme */
function setTheme(theme) {
  state.theme = theme;
  document.documentElement.dataset.theme = theme;
  emitChange();
}

/** @param {string} theme */
function chooseTheme(theme) {
  local.set("theme", theme);
  setTheme(theme);
}

/** Set the theme that suits the mode and the visitor. */
export function applyTheme() {
  setTheme(state.mode === "print" ? "light" : local.get("theme") || (prefersDark.matches ? "dark" : "light"));
}

/** Apply the theme now, and whenever the system's changes. */
export function watchTheme() {
  prefersDark.addEventListener("change", applyTheme);
  applyTheme();
}

/** @param {{label: string}} props */
export function ThemeButton({ label }) {
  const dark = useStore(() => state.theme === "dark");
  const onClick = () => chooseTheme(dark ? "light" : "dark");
  return iconButton("theme", label, { "aria-pressed": dark, onClick });
}
