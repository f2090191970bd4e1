/* Telling a state that lasts from one that passes. */
import { React } from "../react.js";

/**
 * A React hook for whether a value has been the same, and true, for so many milliseconds.
 * @type {(value: unknown, milliseconds: number) => boolean}
 */
export function useLasting(value, milliseconds) {
  const [lasts, setLasts] = React.useState(false);
  React.useEffect(() => {
    setLasts(false);
    if (!value) return undefined;
    const timer = setTimeout(() => setLasts(true), milliseconds);
    return () => clearTimeout(timer);
  }, [value]);
  return lasts;
}
