/** The module's messages are the command line's. Here their flags give way to the page's controls. */

/** The label of the control in Options that does what a flag does. */
export type Control =
  | "Match ports"
  | "Port map"
  | "Liberty library"
  | "Top module"
  | "Reset input"
  | "Black boxes"
  | "Macros"
  | "Parameters"
  | "Constant inputs"
  | "Ignored outputs"
  | "Engines";

const REWORDINGS: [pattern: RegExp, words: string, control?: Control][] = [
  [/ with --match order/, "", "Match ports"],
  [/--map FILE/, "a port map", "Port map"],
  [/with --liberty( FILE)?/, "as a Liberty library", "Liberty library"],
  [/--liberty takes/, "a Liberty library is", "Liberty library"],
  [/with --top NAME/, "as the top module", "Top module"],
  [/--reset names/, "the reset input is given as", "Reset input"],
  [/--constant\b/, "the list of constant inputs", "Constant inputs"],
  [/--ignore\b/, "the list of ignored outputs", "Ignored outputs"],
  [/give --black-box MODULE/, "make that module a black box", "Black boxes"],
  [/give --black-box (\S+)/, "make $1 a black box", "Black boxes"],
  [/ with --black-box MODULE/, "", "Black boxes"],
  [/with --black-box/, "as a black box", "Black boxes"],
  [/with -D \S+=VALUE/, "among the macros", "Macros"],
  [/ of -G\b/, " of a parameter", "Parameters"],
  [/, as in --engines \S+/, "", "Engines"],
  [
    /(put it beside the source, or )?give its folder with -I FOLDER.*/,
    "add it to this design's files",
  ],
  [/: install one, as with .*--yosys PROGRAM/, ""],
  [/turn behavioural Verilog into gates first.*/, "press Check, and Yosys will read it"],
];

export function advise(message: string): { text: string; controls: Control[] } {
  const controls = new Set<Control>();
  let text = message;
  for (const [pattern, words, control] of REWORDINGS) {
    if (control && pattern.test(text)) {
      controls.add(control);
    }
    text = text.replace(pattern, words);
  }
  return { text, controls: [...controls] };
}
