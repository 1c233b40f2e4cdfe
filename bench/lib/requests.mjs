import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Of the kinds that people ask, and about things that most projects have. */
export const QUESTIONS = [
  'how are errors turned into responses?',
  'where is the configuration loaded and merged with its defaults',
  'retry with a timeout when the connection is closed',
  'parse a header value',
  'how does the cache decide that an entry has expired',
  'which tests cover reading a file that does not exist?',
  'validate the input and collect every problem',
  'where are log messages formatted',
  'toString',
  'how are events dispatched to their listeners?',
  'encode a value as JSON, with custom types',
  'what happens to queued work on shutdown',
  'why do I get "invalid argument" when the buffer is empty?',
  'how is a path matched against the registered routes',
  'take a lock before the shared state is updated',
  'convert between dates, durations and strings',
  'where does the program start, and what does it set up first?',
  'escape user text before it goes into a query or a page',
  'iterate over a large collection in chunks',
  'is_empty',
];

/** An open file with a small edit at a search result, as a developer at work would have. */
export function workAt(dir, { path, line }) {
  const lines = readFileSync(join(dir, path), 'utf8')
    .split('\n')
    .slice(line - 1, line + 5);
  const diff = [`@@ -${line} +${line} @@`, ...lines.map((text, i) => (i < 3 ? '+' : ' ') + text)].join('\n');
  return { open: [{ path, cursorLine: line }], actions: [{ type: 'edit', path, diff }] };
}
