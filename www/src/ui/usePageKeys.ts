import { useLayoutEffect } from "preact/hooks";

/** While `isOn`, also hears the keys that are pressed with no control in focus. */
export function usePageKeys(isOn: boolean, onKeyDown: (event: KeyboardEvent) => void): void {
  useLayoutEffect(() => {
    const hear = (event: KeyboardEvent): void => {
      const isOfControl =
        event.target instanceof Element && event.target.matches("input, select, button");
      if (isOn && !isOfControl && !event.defaultPrevented) {
        onKeyDown(event);
      }
    };
    addEventListener("keydown", hear);
    return () => removeEventListener("keydown", hear);
  });
}
