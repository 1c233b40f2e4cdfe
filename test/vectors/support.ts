import type { ChildProcess } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openVectors } from '../../src/engine/vectors';
import { textKey } from '../../src/engine/vectors/text-key';
import type { EmbedderSettings } from '../../src/protocol/settings';
import { tempFolder } from '../support/folders';
import { MODELS_DIR, SMALL_MODEL } from '../support/models';

export const TEXTS = [
  'parse a json file from disk',
  'open a tcp socket and connect',
  'sort a list of numbers',
  'hash the user password',
  'render the page template as html',
];
export const [JSON_TEXT, SOCKET_TEXT] = TEXTS;

const VERBS = 'read write sort merge delete encrypt compress validate render schedule'.split(' ');
const THINGS = 'invoice socket image password playlist calendar route sensor recipe ticket'.split(' ');
const PLACES = 'database browser kernel cloud phone printer cluster spreadsheet car satellite'.split(' ');

/** Up to 1,000 different short texts. */
export const manyTexts = (count: number) =>
  Array.from({ length: count }, (_, at) => {
    const [verb, thing, place] = [VERBS, THINGS, PLACES].map(
      (words, digit) => words[Math.floor(at / 10 ** digit) % 10],
    );
    return `${verb} the ${thing} in the ${place}`;
  });

/** Vectors that want `texts`, closed when the test ends. Two of them on one `home` share a cache. */
export function open({
  texts = TEXTS,
  home = tempFolder(),
  workspace = 'main',
  models = MODELS_DIR,
  settings = { model: SMALL_MODEL } as EmbedderSettings,
} = {}) {
  const known = new Map<number, string>();
  const logs: string[] = [];
  const supplied: string[] = [];
  const indexDir = join(home, workspace);
  const vectors = openVectors({
    settings,
    locations: { home, models, user: home },
    indexDir,
    supply: (keys) => keys.map((key) => (supplied.push(known.get(key)), known.get(key))),
    log: (message) => logs.push(message),
  });
  onTestFinished(() => vectors.close());

  function add(more: string[], priority = 0) {
    for (const text of more) known.set(textKey(text), text);
    vectors.add(more.map(textKey), priority);
  }
  async function index() {
    await vectors.start({ download: true, pace: 'full' });
    await vectors.settled();
    return vectors.status();
  }
  const find = async (query: string, k = 1) => (await vectors.nearest(query, k))?.map(({ key }) => known.get(key));
  add(texts);
  return { vectors, add, index, find, logs, supplied, home, indexDir };
}

/** Indexes and closes, as one run of the command does. */
export async function indexOnce(options: Parameters<typeof open>[0] = {}) {
  const opened = open(options);
  const status = await opened.index();
  await opened.vectors.close();
  return { ...opened, status };
}

/** The processes that this test starts from here on. */
export function watchChildren() {
  const children: ChildProcess[] = [];
  const record = (message) => children.push(message.process);
  subscribe('child_process', record);
  onTestFinished(() => void unsubscribe('child_process', record));
  return children;
}

export async function serve(listener: RequestListener) {
  const server = createServer(listener);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const stop = () => new Promise<void>((resolve) => server.close(() => resolve()).closeAllConnections());
  onTestFinished(stop);
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, stop };
}

export function seededRandom(seed: number) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}
