/* General React hooks. */
import { React } from "./react.js";

/**
 * Whether a value has stayed the same, and truthy, for so many milliseconds.
 * @type {(value: unknown, milliseconds: number) => boolean}
 */
export function useSustained(value, milliseconds) {
  const [lasts, setLasts] = React.useState(false);
  React.useEffect(() => {
    setLasts(false);
    if (!value) return undefined;
    const timer = setTimeout(() => setLasts(true), milliseconds);
    return () => clearTimeout(timer);
  }, [value]);
  return lasts;
}

/**
 * Listen to an event of the window while the component is mounted.
 * @type {<K extends keyof WindowEventMap>(type: K, listener: (event: WindowEventMap[K]) => void) => void}
 */
export function useWindowEvent(type, listener) {
  React.useEffect(() => {
    addEventListener(type, listener);
    return () => removeEventListener(type, listener);
  });
}
