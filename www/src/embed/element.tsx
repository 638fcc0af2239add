/** `<fastlec-miter>`: a proof to watch, on anybody's page. */

import { type VNode, render } from "preact";

import type { Role } from "../../../web/js/errors.js";
import type { EngineName } from "../../../web/js/options.js";
import type { NamedBytes } from "../../../web/js/protocol.js";
import { Differences, Inputs } from "../check/Counterexample.js";
import { Cycles } from "../check/Cycles.js";
import { Headline } from "../run/Headline.js";
import { DEFAULT_RECIPE, type Files, generate, textFile } from "../run/problem.js";
import { Run } from "../run/run.js";
import check from "../styles/check.css";
import controls from "../styles/controls.css";
import player from "../styles/player.css";
import theme from "../styles/theme.css";
import verdict from "../styles/verdict.css";
import { themeChanges } from "../ui/theme.js";
import { Player } from "../watch/Player.js";
import { fetchFile, refuse } from "./fetchFile.js";

const sheet = new CSSStyleSheet();
sheet.replaceSync([theme, controls, player, verdict, check].join("\n"));

/** A reader cannot choose the circuits, so a slip of the author's must not run for ever. */
const DEFAULT_TIMEOUT = 60;

function Embedded({ run }: { run: Run }): VNode {
  const [graph, outcome] = [run.graph.value, run.outcome.value];
  const found = outcome?.kind === "report" ? outcome.report.counterexample : null;
  return (
    <div class="card embedded">
      <Headline run={run} />
      {found && (
        <div class="findings">
          {found.trace ? <Cycles {...found.trace} /> : <Inputs {...found} />}
          <Differences {...found} />
        </div>
      )}
      {graph && !run.isRunning && <Player key={graph} run={run} graph={graph} isCompact />}
    </div>
  );
}

class MiterElement extends HTMLElement {
  static observedAttributes = [
    ...["gold", "revised", "liberty", "map", "generate", "width", "bug"],
    ...["engines", "timeout", "match", "top", "theme"],
  ];

  private readonly root = this.attachShadow({ mode: "open" });
  private run: Run | null = null;
  private isDue = false;

  connectedCallback(): void {
    this.root.adoptedStyleSheets = [sheet];
    this.restartSoon();
  }

  disconnectedCallback(): void {
    this.run?.cancel();
    render(null, this.root);
  }

  attributeChangedCallback(name: string): void {
    if (name === "theme") {
      themeChanges.value++;
    } else {
      this.restartSoon();
    }
  }

  /** Waits a moment, so that several changes, and the element's children, arrive together. */
  private restartSoon(): void {
    if (!this.isDue) {
      this.isDue = true;
      setTimeout(() => {
        this.isDue = false;
        if (this.isConnected) {
          this.restart();
        }
      });
    }
  }

  private restart(): void {
    this.run?.cancel();
    this.run = new Run((signal) => this.files(signal), {
      engines:
        (this.getAttribute("engines")?.match(/\w+/g) as EngineName[] | undefined) ?? undefined,
      timeout: Number(this.getAttribute("timeout") ?? DEFAULT_TIMEOUT),
      match: (this.getAttribute("match") ?? undefined) as "name" | "order" | undefined,
      top: this.getAttribute("top") ?? undefined,
    });
    void this.run.ended.then((outcome) => {
      if (outcome.kind === "report") {
        this.dispatchEvent(new CustomEvent("verdict", { detail: outcome.report, bubbles: true }));
      }
    });
    render(<Embedded run={this.run} />, this.root);
  }

  private async files(signal: AbortSignal): Promise<Files> {
    const operation = this.getAttribute("generate");
    if (operation === null) {
      const roles: Role[] = ["gold", "revised", "liberty", "map"];
      const found = roles.map(async (role) => [role, await this.file(role, signal)] as const);
      const files: Files = Object.fromEntries(await Promise.all(found));
      return files.gold ? files : refuse("<fastlec-miter> needs `gold` or `generate`");
    }
    const recipe = {
      operation: operation || DEFAULT_RECIPE.operation,
      width: Number(this.getAttribute("width") ?? 4),
      gold: this.getAttribute("gold") ?? DEFAULT_RECIPE.gold,
      revised: this.getAttribute("revised") ?? DEFAULT_RECIPE.revised,
      bug: this.hasAttribute("bug"),
    };
    return generate(recipe, signal);
  }

  /** The file at the address in an attribute, or the text of a child such as `<pre slot="gold">`. */
  private async file(role: Role, signal: AbortSignal): Promise<NamedBytes[] | undefined> {
    const address = this.getAttribute(role);
    if (address === null) {
      const text = this.querySelector(`[slot="${role}"]`)?.textContent;
      return text ? [textFile(role, text)] : undefined;
    }
    return [await fetchFile(address, signal)];
  }
}

if (!customElements.get("fastlec-miter")) {
  customElements.define("fastlec-miter", MiterElement);
}
