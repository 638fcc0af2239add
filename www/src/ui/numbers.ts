/** Numbers as people read them. */

const grouping = new Intl.NumberFormat("en");

export const grouped = (count: number): string => grouping.format(count);

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}

const TIME_UNITS: [number, string][] = [
  [31_557_600, "years"],
  [86_400, "days"],
  [3600, "h"],
  [60, "min"],
  [1, "s"],
  [1e-3, "ms"],
];

export function duration(seconds: number): string {
  const [size, unit] = TIME_UNITS.find(([size]) => seconds >= size) ?? [1e-6, "µs"];
  const amount = seconds / size;
  if (amount > 1e4) {
    return "ages";
  }
  return `${amount < 9.95 ? amount.toFixed(1) : grouped(Math.round(amount))}\u00a0${unit}`;
}

export function fileSize(bytes: number): string {
  if (bytes < 1000) {
    return counted(bytes, "byte");
  }
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
