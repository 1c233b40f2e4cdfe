import { type Detector, eachMatch, endOf, matchAt } from './spans';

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

export const findProviderTokens: Detector = (text, kind, found) => {
  eachMatch(ANY_START, text, (start) => {
    if (!matchAt(AT_WORD_START, text, start.index)) return;
    const shape = RESTS.find((candidate) => candidate.start.test(start[0]));
    const rest = shape && matchAt(shape.rest, text, endOf(start));
    if (rest && (kind === 'prose' || !SAMPLE.test(rest[0]))) found.push([start.index, endOf(rest)]);
    // Going on after the word keeps a long run of token starts from being read again and again.
    ANY_START.lastIndex = rest ? endOf(rest) : endOf(matchAt(RUN, text, endOf(start)) ?? start);
  });
};
