import { type Detector, eachMatch } from './spans';

const MIN_CHARS = 4;
/** A shorter value is hidden only as a whole word, so that `pear` leaves `appears` alone. */
const MIN_CHARS_INSIDE_WORDS = 8;
const WORD_CHARACTER = /[A-Za-z\d]/;
const SEARCHED_CHARS = 12;

/** A value as programs print it: plain, with its accents in either form, in a URL, in a JSON string. */
function spellingsOf(value: string): string[] {
  const inUrl = encodeURIComponent(Buffer.from(value).toString());
  return [value, value.normalize('NFC'), value.normalize('NFD'), inUrl, JSON.stringify(value).slice(1, -1)];
}

/** Finds the given values in one pass over the text, however many there are. */
export function knownValueDetector(known: Iterable<string>): Detector | undefined {
  const lines = [...known].flatMap((value) => value.split(/[\r\n]+/)).map((line) => line.trim());
  const values = [...new Set(lines.filter((line) => line.length >= MIN_CHARS).flatMap(spellingsOf))];
  if (values.length === 0) return undefined;
  const starts = new Set(values.map((value) => value.slice(0, SEARCHED_CHARS).replace(/[^\w\s]/g, '\\$&')));
  const anyStart = new RegExp([...starts].join('|'), 'g');
  return (text, _kind, found) => {
    eachMatch(anyStart, text, ({ index }) => {
      let longest = 0;
      for (const value of values) {
        if (value.length <= longest || !text.startsWith(value, index)) continue;
        const neighbours = text.charAt(index - 1) + text.charAt(index + value.length);
        if (value.length >= MIN_CHARS_INSIDE_WORDS || !WORD_CHARACTER.test(neighbours)) longest = value.length;
      }
      if (longest > 0) found.push([index, index + longest]);
      anyStart.lastIndex = index + Math.max(1, longest);
    });
  };
}
