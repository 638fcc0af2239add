import { signal } from "@preact/signals";

/** Counts changes of the colours, so that canvases know to read them again. */
export const themeChanges = signal(0);

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
systemIsDark.addEventListener("change", () => themeChanges.value++);

const STORED = "fastlec-theme";

export function isDark(): boolean {
  const chosen = document.documentElement.dataset.theme;
  return chosen ? chosen === "dark" : systemIsDark.matches;
}

function apply(theme: string | null): void {
  if (theme === "light" || theme === "dark") {
    document.documentElement.dataset.theme = theme;
    themeChanges.value++;
  }
}

export function restoreTheme(): void {
  try {
    apply(localStorage.getItem(STORED));
  } catch {
    // Where storage is forbidden, the system's choice stands.
  }
}

export function toggleTheme(): void {
  const theme = isDark() ? "light" : "dark";
  apply(theme);
  try {
    localStorage.setItem(STORED, theme);
  } catch {
    // Where storage is forbidden, the choice lasts for this visit.
  }
}
