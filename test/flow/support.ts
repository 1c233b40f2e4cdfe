import { readFileSync } from 'node:fs';
import { Redactor } from '../../src/engine/secrets/redactor';
import { Roots } from '../../src/engine/workspace/roots';
import { tempFolder } from '../support/folders';

/** What a real tool printed for a tiny project with two faults. */
export const outputOf = (tool) =>
  readFileSync(new URL(`outputs/${tool}.txt`, import.meta.url), 'utf8').replaceAll('\r\n', '\n');

export const run = (command, exitCode, output) => ({ type: 'terminal', command, exitCode, output });

/** A folder with the real redactor, and a gate that closes what `closed` matches. */
export function workspace(files = {}) {
  const dir = tempFolder(files);
  const gate = {
    closed: /(^|\/)(\.env$|secrets\/|my keys\.txt)/,
    redactor: new Redactor(),
    whyClosed: (path) => (gate.closed.test(path) ? 'closed' : undefined),
    redact: (text, kind) => gate.redactor.redact(text, kind),
  };
  return { dir, gate, roots: new Roots([dir]) };
}
