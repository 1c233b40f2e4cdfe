import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { embedderSettingsFrom } from '../../src/engine/vectors';
import { DEFAULT_MODEL } from '../../src/protocol/settings';

test.each([
  [{}, {}, { model: DEFAULT_MODEL }],
  [{ FLOWCTX_EMBEDDER: '', FLOWCTX_HUB: ' ', FLOWCTX_EMBED_URL: '' }, { model: '' }, { model: DEFAULT_MODEL }],
  [{ FLOWCTX_EMBEDDER: ' None ', FLOWCTX_EMBED_URL: 'http://a.test' }, {}, { model: 'none' }],
  [{ FLOWCTX_EMBEDDER: 'a/b', HF_ENDPOINT: 'http://a.test' }, {}, { model: 'a/b', hub: 'http://a.test' }],
  [{ FLOWCTX_HUB: 'http://b.test', HF_ENDPOINT: 'http://a.test' }, {}, { model: DEFAULT_MODEL, hub: 'http://b.test' }],
  [{ FLOWCTX_EMBEDDER: 'none' }, { model: 'a/b' }, { model: 'a/b' }],
  [{ FLOWCTX_EMBEDDER: './my model' }, {}, { model: resolve('my model') }],
  [{ FLOWCTX_EMBEDDER: 'a/../../b' }, {}, { model: resolve('../b') }],
  [{ FLOWCTX_EMBEDDER: '~/models/m' }, {}, { model: join(homedir(), 'models/m') }],
  [
    { FLOWCTX_EMBEDDER: 'embed:latest', FLOWCTX_EMBED_URL: 'http://a.test/v1', FLOWCTX_EMBED_KEY: 'k\n' },
    {},
    { model: 'embed:latest', url: 'http://a.test/v1', key: 'k' },
  ],
])('%j with %j', (env, overrides, expected) => {
  expect(embedderSettingsFrom(env, overrides)).toEqual(expected);
});
