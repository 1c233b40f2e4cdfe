const MOST_WORDS = 100_000;
/** V8 copies a shorter slice of a string; a longer one keeps the whole text alive. */
const LONGEST_COPIED = 12;

/** Remembers what `compute` gives for each word, since code repeats few words many times. */
export function cachedByWord<T>(compute: (word: string) => T, most = MOST_WORDS): (word: string) => T {
  const known = new Map<string, T>();
  return (word) => {
    let value = known.get(word);
    if (value === undefined) {
      if (known.size >= most) known.clear();
      const own = word.length > LONGEST_COPIED ? Buffer.from(word).toString() : word;
      known.set(own, (value = compute(own)));
    }
    return value;
  };
}
