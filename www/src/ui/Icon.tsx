import type { VNode } from "preact";

/** Strokes on a grid of 20. */
const PATHS = {
  back: "M13 5l-5 5 5 5",
  close: "M5 5l10 10M15 5L5 15",
  different: "M4 7.5h12M4 12.5h12M13 3.5l-6 13",
  download: "M10 3v10M6 9l4 4 4-4M4 16.5h12",
  file: "M5 2.5h6l4 4v11H5zM11 2.5v4h4",
  first: "M15 5l-5 5 5 5M6 5v10",
  fit: "M4 8V4h4M12 4h4v4M16 12v4h-4M8 16H4v-4",
  forward: "M7 5l5 5-5 5",
  last: "M5 5l5 5-5 5M14 5v10",
  link: "M8 12l4-4M9 5.5l1-1a3.9 3.9 0 015.5 5.5l-1 1M11 14.5l-1 1A3.9 3.9 0 014.5 10l1-1",
  minus: "M5 10h10",
  moon: "M16.5 11.5A6.7 6.7 0 118.5 3.5a5.8 5.8 0 008 8z",
  open: "M10 13V3M6 7l4-4 4 4M4 16.5h12",
  pause: "M7 4.5v11M13 4.5v11",
  play: "M6.5 4v12l9.5-6z",
  plus: "M5 10h10M10 5v10",
  proved: "M3.5 10.5l4.5 4.5 8.5-9.5",
  question: "M6.5 7a3.5 3.5 0 115 3.2c-1 .5-1.5 1.1-1.5 2.3M10 16v.1",
  redo: "M12.5 4l4 4-4 4M16.5 8H8a4.2 4.2 0 000 8.4h2",
  sun: "M10 7a3 3 0 100 6 3 3 0 000-6zM10 2v1.5M10 16.5V18M2 10h1.5M16.5 10H18M4.3 4.3l1.1 1.1M14.6 14.6l1.1 1.1M4.3 15.7l1.1-1.1M14.6 5.4l1.1-1.1",
  undo: "M7.5 4l-4 4 4 4M3.5 8H12a4.2 4.2 0 010 8.4h-2",
  warning: "M10 4v8M10 16v.1",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
      <path d={PATHS[name]} fill={name === "play" ? "currentColor" : "none"} />
    </svg>
  );
}

interface ButtonProps {
  icon: IconName;
  label: string;
  onClick: () => void;
  isPrimary?: boolean;
}

export function IconButton({ icon, label, onClick, isPrimary }: ButtonProps): VNode {
  const look = isPrimary ? "round primary" : "round";
  return (
    <button type="button" class={look} aria-label={label} title={label} onClick={onClick}>
      <Icon name={icon} />
    </button>
  );
}
