import { readdirSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { parseArgs } from 'node:util';
import { Checkout } from './checkout.mjs';

/** The arguments that every quality script takes, and `more`. */
export function labelArguments(usage, more = {}) {
  const text = { type: 'string' };
  const scratch = { ...text, default: join(tmpdir(), 'flowctx-quality') };
  const options = { labels: text, clones: text, only: text, scratch, ...more };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  if (!values.labels || !values.clones) {
    console.error(`Usage: ${usage} --labels DIR --clones DIR [--only NAME,…] [--scratch DIR]`);
    process.exit(2);
  }
  return { ...values, positionals };
}

const isChosen = ({ only }, github) => !only || only.split(',').includes(github.split('/').at(-1).toLowerCase());

export const checkoutOf = ({ clones, scratch }, github, name = github.replace('/', '+')) =>
  new Checkout(clones, github, join(scratch, name));

export function labelledRepositories(options) {
  const folder = join(options.labels, 'search');
  const all = readdirSync(folder).map((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')));
  return all.filter(({ github }) => isChosen(options, github));
}

/** Each case is a folder to index, and questions with the places that answer them. */
export function* searchCases(options) {
  for (const { github, revision, root, queries } of labelledRepositories(options)) {
    const placeOf = (label) => ({
      path: posix.relative(root || '.', label.path ?? label),
      startLine: label.start_line ?? 1,
      endLine: label.end_line ?? Infinity,
    });
    yield {
      github,
      dir: join(checkoutOf(options, github).show(revision).dir, root),
      questions: queries.map(({ query, relevant, secondary = [] }) => ({
        query,
        places: [...relevant, ...secondary].map(placeOf),
      })),
    };
  }
}

/** Each report has a folder of its own, so that its index is built only once. */
export function* reportCases(options) {
  const lines = readFileSync(join(options.labels, 'issues.jsonl'), 'utf8').trim().split('\n');
  for (const { id, github, revision, query, relevant } of lines.map((line) => JSON.parse(line))) {
    if (!isChosen(options, github)) continue;
    const places = relevant.map((path) => ({ path, startLine: 1, endLine: Infinity }));
    yield { github, dir: checkoutOf(options, github, id).show(revision).dir, questions: [{ query, places }] };
  }
}
