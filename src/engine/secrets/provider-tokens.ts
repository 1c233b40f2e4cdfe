import { type Detector, eachMatch, endOf, matchAt, type Span } from './spans';

/** Each token's fixed start, and the shape of what follows. */
const SHAPES: [start: string, rest: RegExp][] = [
  ['gh[pousr]_', /[A-Za-z\d]{30,}/y],
  ['github_pat_', /\w{40,}/y],
  ['gl(?:pat|rt|dt|ptt)-', /[\w.-]{19,}[\w-]/y],
  ['A[KS]IA', /[A-Z\d]{16}\b/y],
  ['AIza', /[\w-]{35,}/y],
  ['GOCSPX-', /[\w-]{24,}/y],
  ['ya29\\.', /[\w.-]{30,}/y],
  ['xox[abeoprs]-', /\d[\w-]{15,}/y],
  ['xapp-', /\d-[\w-]{20,}/y],
  ['sk-', /(?:ant|proj|svcacct|admin|or|live)-[\w-]{20,}|[A-Za-z\d]{32,}/y],
  ['[sr]k_(?:live|test)_', /[A-Za-z\d]{16,}/y],
  ['whsec_', /[A-Za-z\d+/=]{24,}/y],
  ['npm_', /[A-Za-z\d]{36,}/y],
  ['pypi-', /AgE[\w-]{50,}/y],
  ['hf_', /[A-Za-z\d]{34,}/y],
  ['gsk_', /[A-Za-z\d]{48,}/y],
  ['pplx-', /[A-Za-z\d]{48,}/y],
  ['xai-', /[A-Za-z\d]{60,}/y],
  ['SG\\.', /[\w-]{20,24}\.[\w-]{39,}/y],
  ['shp(?:at|ca|pa|ss)_', /[a-f\d]{32,}/y],
  ['do[opr]_v1_', /[a-f\d]{64}/y],
  ['dckr_pat_', /[\w-]{24,}/y],
  ['hvs\\.', /[\w-]{60,}/y],
  ['lin_api_', /[A-Za-z\d]{40}/y],
  ['sbp_', /[a-f\d]{40}/y],
  ['AGE-SECRET-KEY-', /1[A-Z\d]{58}/y],
  ['hooks\\.slack\\.com/', /(?:services|workflows|triggers)\/[A-Z\d]{8,14}\/[\w/]{24,}/y],
  ['discord(?:app)?\\.com/api/webhooks/', /\d{15,22}\/[\w-]{50,}/y],
  ['eyJ', /[\w-]{8,2000}\.[\w-]{2,16000}\.[\w.-]{15,}[\w-]/y],
];

const ANY_START = new RegExp(SHAPES.map(([start]) => start).join('|'), 'g');
const RESTS = SHAPES.map(([start, rest]) => ({ start: new RegExp(`^${start}$`), rest }));

/** A token starts a word, or follows an escape such as `\n` or `%3D`. */
const AT_WORD_START = /(?<![A-Za-z\d])|(?<=\\[nrt]|%[\dA-F]{2})/y;
const RUN = /[\w-]*/y;
const SAMPLE = /EXAMPLE$|x{12}|X{12}/;

/** Every token has a run of this many word characters, which begins at most `MAX_LEAD_CHARS` after the token does. */
const MIN_RUN_CHARS = 20;
const MAX_LEAD_CHARS = 70;
const IN_RUN = Uint8Array.from({ length: 128 }, (_, code) => Number(/[\w+-]/.test(String.fromCharCode(code))));

/** Reads backward from where a long run would end, so most characters are never looked at. */
function nextLongRun(text: string, from: number): Span | undefined {
  for (let start = from; start + MIN_RUN_CHARS <= text.length;) {
    let at = start + MIN_RUN_CHARS - 1;
    while (at >= start && isInRun(text, at)) at--;
    if (at < start) {
      let end = start + MIN_RUN_CHARS;
      while (end < text.length && isInRun(text, end)) end++;
      return [start, end];
    }
    start = at + 1;
  }
  return undefined;
}

function isInRun(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  return code < IN_RUN.length && IN_RUN[code] === 1;
}

export const findProviderTokens: Detector = (text, kind, found) => {
  let readTo = 0;
  for (let run = nextLongRun(text, 0); run; run = nextLongRun(text, readTo)) {
    const from = Math.max(readTo, run[0] - MAX_LEAD_CHARS);
    readTo = run[1];
    eachMatch(ANY_START, text.slice(from, readTo), (start) => {
      const [tokenStart, restStart] = [from + start.index, from + endOf(start)];
      if (!matchAt(AT_WORD_START, text, tokenStart)) return;
      const shape = RESTS.find((candidate) => candidate.start.test(start[0]));
      const rest = shape && matchAt(shape.rest, text, restStart);
      if (rest && (kind === 'prose' || !SAMPLE.test(rest[0]))) found.push([tokenStart, endOf(rest)]);
      // Going on after the word keeps a long run of token starts from being read again and again.
      const end = endOf(rest ?? matchAt(RUN, text, restStart) ?? start);
      ANY_START.lastIndex = end - from;
      readTo = Math.max(readTo, end);
    });
  }
};
