/** Keeping the visitor's work in the browser. */

/** Of every record. A record of another version is left unread. */
const VERSION = 1;

/** A tab's own copy comes first, so that two tabs do not take over each other's work. */
const STORES = ["sessionStorage", "localStorage"] as const;

/** What was kept under a key, if `read` can make sense of it. */
export function recall<Kept>(
  key: string,
  read: (record: Record<string, unknown>) => Kept,
): Kept | null {
  for (const store of STORES) {
    try {
      const record = JSON.parse(window[store].getItem(key) ?? "{}") as Record<string, unknown>;
      if (record.version === VERSION) {
        return read(record);
      }
    } catch {
      // Storage may be forbidden, or hold anything. The other store may still have the work.
    }
  }
  return null;
}

/** Returns false if a reload would lose it, because storage is forbidden or full. */
export function keep(key: string, record: object): boolean {
  const text = JSON.stringify({ version: VERSION, ...record });
  const [isInTab] = STORES.map((store) => {
    try {
      window[store].setItem(key, text);
      return true;
    } catch {
      return false;
    }
  });
  return isInTab;
}

export const NOT_KEPT = "The browser has no room to keep this work, so a reload would lose it.";
