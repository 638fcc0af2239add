import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";

import type { Role } from "../../../web/js/errors.js";
import { textFile } from "../run/problem.js";
import { Icon, IconButton } from "../ui/Icon.js";
import { fileSize } from "../ui/numbers.js";
import { Editor, type Mark } from "./Editor.js";
import { files, openDropped, openFile, setFile } from "./desk.js";

const MOST_EDITED_BYTES = 4_000_000;

/** A file's text, unless it is binary or too large to edit. Until edited, its bytes are checked. */
function editableText(bytes: Uint8Array): string | null {
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  if (bytes.length > MOST_EDITED_BYTES || start === "aig " || start.startsWith("\x1f\x8b")) {
    return null;
  }
  const utf16 = start.startsWith("\xff\xfe")
    ? "utf-16le"
    : start.startsWith("\xfe\xff") && "utf-16be";
  const text = new TextDecoder(utf16 || "utf-8").decode(bytes);
  return text.includes("\0") ? null : text;
}

export function OpenButton({ role, label }: { role: Role; label: string }): VNode {
  const onChange = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    const file = input.files?.[0];
    if (file) {
      // Cleared, so that choosing the same file again reads it again.
      void openFile(role, file).then(() => (input.value = ""));
    }
  };
  return (
    <label class="button quiet">
      <Icon name="open" /> Open
      <input class="unseen" type="file" aria-label={`Open ${label}`} onChange={onChange} />
    </label>
  );
}

interface Props {
  role: Role;
  title: string;
  hint: string;
  marks: Mark[];
}

/** One of the two circuits: an editor that also takes a dropped or opened file. */
export function FilePane({ role, title, hint, marks }: Props): VNode {
  const file = files.value[role];
  const text = useMemo(() => (file ? editableText(file.bytes) : ""), [file]);
  const [isTarget, setIsTarget] = useState(false);
  const label = `the ${role} circuit`;
  const onDrop = (event: DragEvent): void => {
    setIsTarget(false);
    if (event.dataTransfer?.files.length) {
      event.preventDefault();
      void openDropped([...event.dataTransfer.files], role);
    }
  };
  return (
    <section
      class={isTarget ? "card pane target" : "card pane"}
      aria-label={title}
      onDragOver={(event) => {
        event.preventDefault();
        setIsTarget(true);
      }}
      onDragLeave={() => setIsTarget(false)}
      onDrop={onDrop}
    >
      <header>
        <h2>{title}</h2>
        <span class="name">{file?.name}</span>
        <OpenButton role={role} label={label} />
        <IconButton icon="close" label={`Clear ${label}`} onClick={() => setFile(role, null)} />
      </header>
      {text === null ? (
        <div class="sealed">
          <Icon name="file" />
          <p>{fileSize(file?.bytes.length ?? 0)}, ready to check</p>
          <p class="note">Binary and very large files are not shown here.</p>
        </div>
      ) : (
        <Editor
          {...{ label, hint, text, marks }}
          onChange={(edited) => setFile(role, textFile(file?.name ?? role, edited))}
        />
      )}
    </section>
  );
}
