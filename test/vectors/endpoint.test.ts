import { json } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { indexOnce, manyTexts, open, serve } from './support';

const KEY = ['test', 'key', 'for', 'loopback'].join('-');

/** Speaks OpenAI's `/v1/embeddings`; a text's vector counts its letters. `failures` are sent first, one a request. */
async function endpoint() {
  const script = { dimensions: 26, failures: [] as [number, string][], requests: [] };
  const server = await serve(async (request, response) => {
    const body = await json(request);
    script.requests.push({ path: request.url, ...body });
    const given = request.headers.authorization;
    const failure = given === `Bearer ${KEY}` ? script.failures.shift() : [401, `{"error":"Wrong key: ${given}"}`];
    if (failure) return response.writeHead(failure[0], { 'retry-after': '0.01' }).end(failure[1]);
    const data = body.input.map((text, index) => ({
      index,
      embedding: Array.from({ length: script.dimensions }, (_, at) => text.split(String.fromCharCode(97 + at)).length),
    }));
    response.end(JSON.stringify({ object: 'list', data: data.reverse() }));
  });
  return { script, stop: server.stop, settings: { model: 'letters', url: `${server.url}/v1/`, key: KEY } };
}

test('embeds through an endpoint, rides out its hiccups and caches the result', async () => {
  const { script, settings } = await endpoint();
  const texts = [...manyTexts(70), 'zzzzzz', ''];
  const { vectors, index, find, home } = open({ settings, texts });
  await vectors.start({ download: false, pace: 'none' });
  script.failures.push([429, 'slow down'], [503, 'busy']);
  expect(await index()).toMatchObject({ state: 'ready', model: 'letters', dimensions: 26, vectors: 72 });
  expect(await find('zzzzz')).toEqual(['zzzzzz']);
  expect(script.requests[0]).toMatchObject({ path: '/v1/embeddings', model: 'letters' });
  expect(script.requests.flatMap(({ input }) => input)).not.toContain('');

  script.failures.push([500, 'out of memory']);
  expect(await find('zzzzz')).toEqual(['zzzzzz']);
  expect(await find('another question')).toBeUndefined();
  expect(vectors.status()).toMatchObject({ state: 'ready', problem: expect.stringContaining('500 out of memory') });
  expect(await find('zzzz')).toEqual(['zzzzzz']);
  expect(vectors.status()).not.toHaveProperty('problem');
  await vectors.close();

  const surveyed = open({ settings, texts, home });
  await surveyed.vectors.survey();
  expect(surveyed.vectors.status()).toMatchObject({ dimensions: 26, vectors: 72 });
  script.dimensions = 20;
  expect(await surveyed.index()).toMatchObject({ dimensions: 20, vectors: 72, embedded: 72 });
});

test('names a refusal without repeating the key', async () => {
  const { settings } = await endpoint();
  const { status, logs } = await indexOnce({ settings: { ...settings, key: 'mistyped' } });
  expect(status).toMatchObject({ state: 'failed', problem: expect.stringMatching(/HTTP 401.*FLOWCTX_EMBED_KEY/) });
  expect([status.problem, ...logs].join()).not.toContain('mistyped');
});

test.each([
  ['<html>Sign in</html>', 'one embedding for each text'],
  ['{"data":[{"embedding":[0,0]}]}', 'zero or not a number'],
])('takes no vector from %s', async (body, problem) => {
  const { script, settings } = await endpoint();
  script.failures.push([200, body]);
  const { status } = await indexOnce({ settings });
  expect(status).toMatchObject({ state: 'failed', vectors: 0, problem: expect.stringContaining(problem) });
});

test('says so when the server goes away', async () => {
  const { settings, stop } = await endpoint();
  await stop();
  expect((await indexOnce({ settings })).status.problem).toMatch(/ECONNREFUSED.*Check that it is running/);
});
