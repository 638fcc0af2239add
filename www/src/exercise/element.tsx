/** `<fastlec-exercise>`: an exercise to answer, on anybody's page. */

import { render } from "preact";

import { fetchFile } from "../embed/fetchFile.js";
import check from "../styles/check.css";
import controls from "../styles/controls.css";
import exercise from "../styles/exercise.css";
import schematic from "../styles/schematic.css";
import theme from "../styles/theme.css";
import verdict from "../styles/verdict.css";
import { Loaded } from "./Loaded.js";
import { type Exercise, fromData, fromToml } from "./exercise.js";

const sheet = new CSSStyleSheet();
sheet.replaceSync([theme, controls, verdict, check, schematic, exercise].join("\n"));

class ExerciseElement extends HTMLElement {
  static observedAttributes = ["src", "data"];

  private readonly root = this.attachShadow({ mode: "open" });

  connectedCallback(): void {
    // The editor adds a sheet of its own, which must stay if the element is moved.
    if (!this.root.adoptedStyleSheets.includes(sheet)) {
      this.root.adoptedStyleSheets = [sheet];
    }
    this.attributeChangedCallback();
  }

  disconnectedCallback(): void {
    render(null, this.root);
  }

  attributeChangedCallback(): void {
    const [address, data] = [this.getAttribute("src"), this.getAttribute("data")];
    const load = async (): Promise<Exercise> => {
      if (address !== null) {
        return fromToml(address, new TextDecoder().decode((await fetchFile(address)).bytes));
      }
      return data
        ? fromData(data)
        : Promise.reject(new Error("<fastlec-exercise> needs `src` or `data`"));
    };
    if (this.isConnected) {
      render(<Loaded key={address ?? data} load={load} />, this.root);
    }
  }
}

if (!customElements.get("fastlec-exercise")) {
  customElements.define("fastlec-exercise", ExerciseElement);
}
