import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { simpleMode } from "@codemirror/legacy-modes/mode/simple-mode";
import { setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState, type Extension } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Signal } from "@preact/signals";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

import type { Place } from "../schematic/written.js";

/** A remark on one line. */
export interface Mark {
  line: number;
  message: string;
  severity: "error" | "warning";
}

interface Props {
  label: string;
  hint: string;
  text: string;
  marks: Mark[];
  /** Without this, the text cannot be edited. */
  onChange?: (text: string) => void;
  /** The line that is lit both here and in the schematic, and which file this is. */
  pointed?: Signal<Place | null>;
  source?: Omit<Place, "line">;
}

/** One loose grammar colours Verilog, BLIF, BENCH and AIGER alike. */
const netlists = StreamLanguage.define(
  simpleMode({
    start: [
      { regex: /(?:\/\/|#(?![(\d])).*/, token: "comment" },
      { regex: /\.\w+|aag\b|INPUT\b|OUTPUT\b|[A-Z]+(?=\()/, token: "keyword" },
      {
        regex:
          /(?:(?:end)?(?:module|case)|input|output|wire|reg|logic|assign|always\w*|begin|end|if|else|for|integer)\b/,
        token: "keyword",
      },
      { regex: /\d+'[bdho][\da-f_]+/i, token: "number" },
      { regex: /\w+/, token: null },
    ],
  }),
);

const colours = HighlightStyle.define([
  { tag: tags.comment, color: "var(--muted)" },
  { tag: tags.keyword, color: "var(--accent)" },
  { tag: tags.number, color: "var(--good)" },
]);

const litLine = new Compartment();

export function Editor({ label, hint, text, marks, onChange, pointed, source }: Props): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView | null>(null);
  const latest = useRef({ onChange, source, text: null as string | null });
  Object.assign(latest.current, { onChange, source });
  const place = pointed?.value;
  const line =
    place && place.side === source?.side && [source.file, ""].includes(place.file)
      ? place.line
      : null;
  const point = (position: number | null): void => {
    const { source } = latest.current;
    const own = position === null ? undefined : view.current?.state.doc.lineAt(position).number;
    const now = pointed?.peek();
    if (pointed && source && (own !== now?.line || source.side !== now?.side)) {
      pointed.value = own ? { ...source, line: own } : null;
    }
  };

  const extensions = (): Extension[] => [
    lineNumbers(),
    history(),
    // Ctrl-Enter is the page's, to start a check.
    keymap.of([...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap]),
    placeholder(hint),
    netlists,
    syntaxHighlighting(colours),
    EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
    EditorState.readOnly.of(!onChange),
    litLine.of([]),
    EditorView.domEventHandlers({
      mousemove: ({ clientX: x, clientY: y }, own) => point(own.posAtCoords({ x, y })),
      mouseleave: () => point(null),
      keyup: (_, own) => point(own.state.selection.main.head),
      blur: () => queueMicrotask(() => point(null)),
    }),
    // A dropped file replaces the whole circuit, which the pane around the editor sees to.
    EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
    EditorView.updateListener.of(({ docChanged, state }) => {
      if (docChanged) {
        latest.current.text = state.doc.toString();
        latest.current.onChange?.(latest.current.text);
      }
    }),
  ];

  useLayoutEffect(() => {
    view.current = new EditorView({ parent: frame.current ?? undefined });
    return () => view.current?.destroy();
  }, []);
  // A deferred effect could run after the next keystroke, and take its own text for a new file.
  useLayoutEffect(() => {
    if (text !== latest.current.text) {
      latest.current.text = text;
      view.current?.setState(EditorState.create({ doc: text, extensions: extensions() }));
    }
  }, [text]);
  useLayoutEffect(() => {
    if (view.current) {
      showMarks(view.current, marks);
    }
  }, [JSON.stringify(marks)]);
  useLayoutEffect(() => {
    if (view.current) {
      showLine(view.current, line);
    }
  }, [line, text]);

  return <div class="editor" ref={frame} />;
}

function showLine(view: EditorView, line: number | null): void {
  const { doc } = view.state;
  const start = line && line <= doc.lines ? doc.line(line).from : null;
  const lit = start === null ? [] : [Decoration.line({ class: "pointed" }).range(start)];
  view.dispatch({ effects: litLine.reconfigure(EditorView.decorations.of(Decoration.set(lit))) });
  if (start !== null && !view.hasFocus) {
    reveal(view, start);
  }
}

/** Scrolls the editor alone, where `scrollIntoView` would move the page as well. */
function reveal(view: EditorView, position: number): void {
  const [{ top, bottom }, { scrollTop, clientHeight }] = [
    view.lineBlockAt(position),
    view.scrollDOM,
  ];
  if (bottom < scrollTop || top > scrollTop + clientHeight) {
    view.scrollDOM.scrollTop = top - clientHeight / 2;
  }
}

function showMarks(view: EditorView, marks: Mark[]): void {
  const { doc } = view.state;
  const diagnostics = marks.map(({ line, message, severity }) => {
    const { from, to, text } = doc.line(Math.max(1, Math.min(line, doc.lines)));
    return { from: from + Math.max(0, text.search(/\S/)), to, message, severity };
  });
  view.dispatch(setDiagnostics(view.state, diagnostics));
  // A mark that comes while typing must not move the text from under the cursor.
  if (diagnostics.length > 0 && !view.hasFocus) {
    reveal(view, diagnostics[0].from);
  }
}
