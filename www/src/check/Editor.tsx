import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { simpleMode } from "@codemirror/legacy-modes/mode/simple-mode";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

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
  onChange: (text: string) => void;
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

export function Editor({ label, hint, text, marks, onChange }: Props): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView | null>(null);
  const latest = useRef({ onChange, text: null as string | null });
  latest.current.onChange = onChange;

  const extensions = (): Extension[] => [
    lineNumbers(),
    history(),
    // Ctrl-Enter is the page's, to start a check.
    keymap.of([...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap]),
    placeholder(hint),
    netlists,
    syntaxHighlighting(colours),
    EditorView.contentAttributes.of({ "aria-label": label }),
    // A dropped file replaces the whole circuit, which the pane around the editor sees to.
    EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
    EditorView.updateListener.of(({ docChanged, state }) => {
      if (docChanged) {
        latest.current.onChange((latest.current.text = state.doc.toString()));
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

  return <div class="editor" ref={frame} />;
}

function showMarks(view: EditorView, marks: Mark[]): void {
  const { doc } = view.state;
  const diagnostics = marks.map(({ line, message, severity }) => {
    const { from, to, text } = doc.line(Math.max(1, Math.min(line, doc.lines)));
    return { from: from + Math.max(0, text.search(/\S/)), to, message, severity };
  });
  view.dispatch(setDiagnostics(view.state, diagnostics));
  if (diagnostics.length > 0) {
    // Scrolls the editor alone, where `scrollIntoView` would move the page as well.
    const { top } = view.lineBlockAt(diagnostics[0].from);
    view.scrollDOM.scrollTop = top - view.scrollDOM.clientHeight / 2;
  }
}
