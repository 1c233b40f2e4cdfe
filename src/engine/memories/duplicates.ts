/** Words whose presence changes nothing in what a memory says. */
const SOFT = new Set(
  `a an the this that these our my your we i you it its is are be do does please always should must really also here
  stored kept located`.split(/\s+/),
);
const SPELLINGS: [RegExp, string][] = [
  [/^[*•] /, ''],
  [/(?<!\S)\*\*(\p{L}[^*\n]{0,200})\*\*/gu, '$1'],
  [/\bcan(?:no|'?)t\b/gi, 'can not'],
  [/\bwon't\b/gi, 'will not'],
  [/n't\b|(?<=\b(?:do|does|is))nt\b/gi, ' not'],
  [/\bnever\b/gi, 'not'],
  [/\b(it|that|we|you)'(?:s|re)\b/gi, '$1'],
  [/,? (?:instead of|rather than) /gi, ' not '],
  [/\bnot always\b/gi, 'not_always'],
  [/^(?:please )?(?:remember|note|make sure|be sure)(?: to| that|:)? /i, ''],
  [/\b(?:(?:in|for) )?(?:this|our) (?:project|repo|repository|codebase|workspace)\b/gi, ' '],
  [/\b(?:using|make use of)\b/gi, 'use'],
  [/ & /g, ' and '],
  [/(?<=\p{L})-(?=\p{L})/gu, ' '],
];
const LEAD_INS = new Set('for in on at with when if before after during'.split(' '));
const UNSPACED = /([\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}])/u;
const OPENING_MARKS = '"\'`([“‘«「';
const CLOSING_MARKS = '"\'`)]”’»」.,;:!?';

/**
 * What a memory says, without what is only wording: letter case, punctuation, articles, plurals, contractions and the
 * place of an opening phrase. Any other difference may be the very point, and a wrong merge would lose it.
 */
export class Gist {
  private readonly exact: string[];
  private readonly singular: string[];

  constructor(private readonly text: string) {
    const plain = SPELLINGS.reduce(
      (result, [spelling, usual]) => result.replace(spelling, usual),
      text.normalize('NFKC').replaceAll('’', "'"),
    );
    const words = plain
      .split(/[\s。、—]+|(?<!\d),|,(?!\d)/)
      .flatMap((word) => word.split(UNSPACED))
      .map((written) => ({ written, bare: withoutMarks(written) }))
      .filter(({ written, bare }, i) => {
        const isLiteral = written.includes('`') || (i > 0 && bare === 'A');
        return bare && bare !== '-' && (isLiteral || !SOFT.has(bare.toLowerCase()));
      });
    this.exact = words.map(({ bare }) => folded(bare));
    this.singular = words.map(({ written, bare }, i) => {
      const isName = written.includes('`') || (i > 0 && bare !== bare.toLowerCase()) || /^https$/i.test(bare);
      return isName ? folded(bare) : folded(bare).replace(/^([a-z]{2,}[^s\W\d])s$/, '$1');
    });
  }

  isSameAs(other: Gist): boolean {
    if (this.exact.length !== other.exact.length) return false;
    if (this.exact.length === 0) return this.text === other.text;
    return saySame(this.exact, other.exact) || saySame(this.singular, other.singular);
  }
}

/** `-d` and `-D` are different flags. */
const folded = (word: string) => (word.startsWith('-') ? word : word.toLowerCase());

function saySame(a: string[], b: string[]): boolean {
  return a.every((word, i) => word === b[i]) || movesOpening(a, b) || movesOpening(b, a);
}

/** "For installs, use pnpm" and "Use pnpm for installs". */
function movesOpening(a: string[], b: string[]): boolean {
  if (!LEAD_INS.has(a[0] ?? '')) return false;
  return b.some((first, start) => first === a[0] && a.every((word, i) => word === b[(start + i) % b.length]));
}

function withoutMarks(word: string): string {
  let [start, end] = [0, word.length];
  while (start < end && OPENING_MARKS.includes(word.charAt(start))) start++;
  while (end > start && CLOSING_MARKS.includes(word.charAt(end - 1))) end--;
  return word.slice(start, end);
}
