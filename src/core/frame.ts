/**
 * An immutable mapping from contexts to values: `[key, value, key, value, ...]`. Capturing every
 * context is copying one reference. Other installed versions read this layout, so it never changes.
 */
export type Frame = readonly unknown[];

/** Stands for one context in every frame. Never hand one out: it must not become a value. */
export interface Key {
  /** Where the key was last found. Tasks tend to enter contexts in one order, so it usually is. */
  _hint: number;
}

export const createKey = (): Key => ({ _hint: 0 });

export const read = <T>(frame: Frame | undefined, key: Key, fallback: T): T => {
  if (!frame) return fallback;
  if (frame[key._hint] !== key) {
    const index = frame.indexOf(key);
    if (index < 0) return fallback;
    key._hint = index;
  }
  return frame[key._hint + 1] as T;
};

/** A shadowed value is dropped, so a frame never has more entries than there are contexts. */
export const extend = (frame: Frame = [], key: Key, value: unknown): Frame => {
  const index = frame.indexOf(key);
  // These assign nothing past the end of an array, which would call a setter on `Array.prototype`.
  // Where it exists, `toSpliced` is faster, and leaves no spare room for each task to hold.
  return index < 0
    ? (frame.toSpliced?.(frame.length, 0, key, value) ?? [...frame, key, value])
    : frame.map((item, at) => (at === index + 1 ? value : item));
};
