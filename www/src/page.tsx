/** The page: a bar, and the view that the address names. */

import "@fontsource-variable/inter/wght.css";
import "@fontsource-variable/jetbrains-mono/wght.css";
import "./styles/theme.css";
import "./styles/controls.css";
import "./styles/player.css";
import "./styles/verdict.css";
import "./styles/page.css";
import "./styles/check.css";
import "./styles/learn.css";
import "./styles/schematic.css";
import "./styles/exercise.css";

import { signal } from "@preact/signals";
import { type VNode, render } from "preact";

import { defaultThreads } from "../../web/js/prove.js";
import { CheckView } from "./check/CheckView.js";
import * as desk from "./check/desk.js";
import { EXAMPLES } from "./check/examples.js";
import { EmbedView } from "./embed/EmbedView.js";
import { ExercisesView } from "./exercise/ExercisesView.js";
import { LearnView } from "./learn/LearnView.js";
import { IconButton } from "./ui/Icon.js";
import { counted } from "./ui/numbers.js";
import { isDark, restoreTheme, themeChanges, toggleTheme } from "./ui/theme.js";
import { WatchView } from "./watch/WatchView.js";

const VIEWS = [
  { id: "check", title: "Check", View: CheckView },
  { id: "watch", title: "Watch", View: WatchView },
  { id: "learn", title: "Learn", View: LearnView },
  { id: "exercises", title: "Exercises", View: ExercisesView },
  { id: "embed", title: "Embed", View: EmbedView },
];

const route = signal({ view: VIEWS[0], part: "", query: "" });

/** Reads `#view/part?query`. A query is a shared problem or an exercise. */
function followAddress(isTaken: boolean): boolean {
  const [path, query = ""] = location.hash.slice(1).split("?");
  const [id, part = ""] = path.split("/");
  route.value = { view: VIEWS.find((view) => view.id === id) ?? VIEWS[0], part, query };
  document.title = `${route.value.view.title} · FastLEC`;
  scrollTo(0, 0);
  // Coming back to a link that was taken before must not lay it over what has been done since.
  const isNewLink = query !== "" && id !== "exercises" && !isTaken;
  if (isNewLink) {
    void desk.openLink(new URLSearchParams(query));
  }
  return isNewLink;
}

function ThemeButton(): VNode {
  void themeChanges.value;
  const [icon, other] = isDark() ? (["sun", "light"] as const) : (["moon", "dark"] as const);
  return <IconButton icon={icon} label={`Use ${other} colours`} onClick={toggleTheme} />;
}

function Page(): VNode {
  const { view, part, query } = route.value;
  const why = crossOriginIsolated ? undefined : "This host does not send the headers for threads.";
  return (
    <>
      <header class="bar">
        <a class="brand" href="#check" aria-label="FastLEC">
          <img src="icon.svg" alt="" /> <span>FastLEC</span>
        </a>
        <nav aria-label="Views">
          {VIEWS.map(({ id, title }) => (
            <a key={id} href={`#${id}`} aria-current={id === view.id ? "page" : undefined}>
              {title}
            </a>
          ))}
        </nav>
        <span class="machine" title={why}>
          {counted(defaultThreads(), "thread")}
        </span>
        <ThemeButton />
      </header>
      <view.View part={part} query={query} />
    </>
  );
}

restoreTheme();
addEventListener("hashchange", () => followAddress(history.state === desk.LINK_IS_TAKEN));
// A file dropped beside the editors would otherwise replace the page, and the work with it.
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.defaultPrevented && event.dataTransfer?.files.length) {
    event.preventDefault();
    location.hash = "check";
    void desk.openFiles([...event.dataTransfer.files], null);
  }
});
addEventListener("pagehide", desk.save);
document.addEventListener("visibilitychange", desk.save);
const hasWork = desk.restore();
// A quick reload can miss the mark on the history's entry, so ask how the page was reached too.
const [arrival] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
const isReturn =
  history.state === desk.LINK_IS_TAKEN || ["reload", "back_forward"].includes(arrival?.type);
if (!followAddress(hasWork && isReturn) && !hasWork) {
  desk.checkExample(EXAMPLES[0].files);
}
render(<Page />, document.body);
