import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";

import { textFile } from "../run/problem.js";
import type { Side } from "../schematic/written.js";
import { Icon, IconButton } from "../ui/Icon.js";
import { fileSize } from "../ui/numbers.js";
import { Editor, type Mark } from "./Editor.js";
import {
  addFiles,
  changeFiles,
  files,
  openFiles,
  pointed,
  removeFile,
  renameFile,
  typeFiles,
} from "./desk.js";

const MOST_EDITED_BYTES = 4_000_000;

/** A file's text, unless it is binary or too large to edit. Until edited, its bytes are checked. */
export function editableText(bytes: Uint8Array): string | null {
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

interface ChooserProps {
  verb: "Open" | "Add";
  label: string;
  isSingle?: boolean;
  onChosen: (files: File[]) => Promise<void>;
}

export function FileChooser({ verb, label, isSingle = false, onChosen }: ChooserProps): VNode {
  const onChange = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    if (input.files?.length) {
      // Cleared, so that choosing the same file again reads it again.
      void onChosen([...input.files]).then(() => (input.value = ""));
    }
  };
  return (
    <label class="button quiet">
      <Icon name={verb === "Open" ? "open" : "plus"} /> {verb}
      <input
        class="unseen"
        type="file"
        multiple={!isSingle}
        aria-label={label}
        onChange={onChange}
      />
    </label>
  );
}

/** A remark on a line of one of a design's files. */
export interface Remark extends Mark {
  fileIndex: number;
}

interface Props {
  role: Side;
  title: string;
  hint: string;
  remark: Remark | null;
}

/** One of the two circuits: an editor for each of its files, which are typed, dropped or opened. */
export function FilePane({ role, title, hint, remark }: Props): VNode {
  const own = files.value[role] ?? [];
  const [chosen, choose] = useState<string>();
  const index = Math.max(
    0,
    own.findIndex(({ name }) => name === chosen),
  );
  const file = own.at(index);
  const text = useMemo(() => (file ? editableText(file.bytes) : ""), [file]);
  const marks = remark?.fileIndex === index ? [remark] : [];
  useEffect(() => {
    if (remark) {
      choose(own.at(remark.fileIndex)?.name);
    }
  }, [JSON.stringify(remark)]);
  const [isTarget, setIsTarget] = useState(false);
  const label = `the ${role} circuit`;
  const onEdit = (edited: string): void =>
    typeFiles(role, own.toSpliced(index, 1, textFile(file?.name ?? role, edited)));
  const onDrop = (event: DragEvent): void => {
    setIsTarget(false);
    if (event.dataTransfer?.files.length) {
      event.preventDefault();
      void openFiles([...event.dataTransfer.files], role);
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
        {file ? (
          <input
            key={file.name}
            type="text"
            class="name"
            aria-label={`Name of the ${role} file`}
            title="Rename this file"
            spellcheck={false}
            defaultValue={file.name}
            onChange={({ currentTarget: field }) => {
              const name = field.value.trim();
              // A name that is refused leaves the old one. An accepted one makes the field anew.
              field.value = file.name;
              renameFile(role, index, name);
              choose(files.value[role]?.[index].name);
            }}
          />
        ) : (
          <span class="name" />
        )}
        <FileChooser
          verb="Open"
          label={`Open ${label}`}
          onChosen={(given) => openFiles(given, role)}
        />
        {file && (
          <FileChooser
            verb="Add"
            label={`Add files to ${label}`}
            onChosen={(given) => addFiles(given, role)}
          />
        )}
        <IconButton
          icon="close"
          label={`Clear ${label}`}
          onClick={() => changeFiles({ [role]: [] })}
        />
      </header>
      {own.length > 1 && (
        <ul class="tabs" aria-label={`Files of ${label}`}>
          {own.map(({ name }, at) => (
            <li key={name}>
              <button
                type="button"
                class="quiet"
                aria-pressed={at === index}
                onClick={() => choose(name)}
              >
                {name}
              </button>
              <IconButton
                icon="close"
                label={`Remove ${name}`}
                onClick={() => removeFile(role, at)}
              />
            </li>
          ))}
        </ul>
      )}
      {text === null ? (
        <div class="sealed">
          <Icon name="file" />
          <p>{fileSize(file?.bytes.length ?? 0)}, ready to check</p>
          <p class="note">Binary and very large files are not shown here.</p>
        </div>
      ) : (
        <Editor
          key={index}
          {...{ label, hint, text, marks }}
          onChange={onEdit}
          pointed={pointed}
          source={{ side: role, file: file?.name ?? "" }}
        />
      )}
    </section>
  );
}
