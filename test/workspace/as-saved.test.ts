import fc from 'fast-check';
import iconv from 'iconv-lite';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../src/engine/limits';
import { notebookCode } from '../../src/engine/workspace/notebook';
import { engineOn, functions } from '../support/engine';

const SOURCE =
  '# Café prices\nimport math\n\n\ndef crème_price(size):\n    """Le prix de la crème."""\n    return size * 2\n';
const PATH = 'my café/prix du jour.py';

async function resultsFor(bytes: Uint8Array, encoding?: string, query = 'crème price') {
  const { engine, ask } = engineOn({ [PATH]: bytes }, { settings: { encoding } });
  return { hits: (await engine.search({ query })).results, prompt: (await ask(query)).prompt };
}

describe('a file as people save it gives the result of a clean one', () => {
  test.each([
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${SOURCE}`)],
    ['UTF-16 LE', iconv.encode(SOURCE, 'utf16le', { addBOM: true })],
    ['UTF-16 BE', iconv.encode(SOURCE, 'utf16be', { addBOM: true })],
    ['UTF-16 without a mark', iconv.encode(SOURCE, 'utf16le')],
    ['Windows-1252', iconv.encode(SOURCE, 'windows1252')],
    ['CRLF', Buffer.from(SOURCE.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(SOURCE.replaceAll('\n', '\r'))],
    ['no final line end', Buffer.from(SOURCE.trimEnd())],
  ])('%s', async (_, bytes) => {
    const clean = await resultsFor(Buffer.from(SOURCE));
    expect(clean.hits[0]).toMatchObject({ path: PATH, startLine: 5, endLine: 7, symbol: 'crème_price' });
    expect(await resultsFor(bytes)).toEqual(clean);
  });

  test.each([
    ['shiftjis', '# 在庫を確認する\ndef check(item):\n    return item\n', '在庫の確認'],
    ['windows1251', '# Проверка остатков\ndef check(item):\n    return item\n', 'проверка'],
    ['gbk', '# 检查库存数量\ndef check(item):\n    return item\n', '哪里检查库存？'],
  ])('%s, when that is the encoding setting', async (encoding, text, query) => {
    const clean = await resultsFor(Buffer.from(text), undefined, query);
    expect(clean.hits).toHaveLength(1);
    expect(await resultsFor(iconv.encode(text, encoding), encoding, query)).toEqual(clean);
  });

  test('paths with backslashes, spaces and either form of an accent', async () => {
    const { ask } = engineOn({ [PATH]: SOURCE });
    for (const path of [PATH, `.\\${PATH.replace('/', '\\')}`, PATH.normalize('NFD')]) {
      expect((await ask(`explain @"${path}"`)).items).toMatchObject([
        { source: 'mention', path: PATH, startLine: 1, endLine: 7 },
      ]);
      expect((await ask('explain', { open: [{ path }] })).items).toMatchObject([{ source: 'open', path: PATH }]);
    }
  });
});

test('a notebook gives its code cells, on the lines that they have in the file', async () => {
  const cells = [
    { cell_type: 'markdown', source: ['# Walrus report\n'] },
    { cell_type: 'code', outputs: [{ text: ['narwhal\n'] }], source: ['def tusk_length(x):\n', '    return "long"'] },
  ];
  const json = JSON.stringify({ cells }, null, 1);
  const { engine, find, skipped } = engineOn({ 'a.ipynb': json, 'broken.ipynb': 'not json' });
  const line = json.split('\n').findIndex((text) => text.includes('tusk_length')) + 1;
  expect((await engine.search({ query: 'tusk_length' })).results).toMatchObject([
    { startLine: line, endLine: line + 1, preview: 'def tusk_length(x):' },
  ]);
  expect(await find('narwhal walrus')).toEqual([]);
  expect(await skipped()).toEqual({ 'broken.ipynb': 'not a valid notebook' });
});

test('any notebook keeps all of its code lines, in order', () => {
  const lines = fc.array(fc.stringMatching(/^[a-z"\\{}é]{1,9}$/), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(fc.array(lines, { maxLength: 4 }), fc.integer({ min: 0, max: 2 }), (sources, indent) => {
      const cells = sources.map((source) => ({ cell_type: 'code', source: source.map((text) => `${text}\n`) }));
      expect(
        notebookCode(JSON.stringify({ cells }, null, indent))
          ?.split('\n')
          .filter(Boolean),
      ).toEqual(sources.flat());
    }),
    { seed: 4 },
  );
});

test('any question gets an answer, and stays text in the prompt', async () => {
  const { engine, ask } = engineOn({ 'a.py': functions('step', 3) });
  const piece = fc.constantFrom(
    '"',
    "'",
    '`',
    '```',
    '*',
    '(',
    ')',
    '[',
    '\\',
    '/',
    '..',
    '@',
    ':',
    '$(x)',
    ' AND ',
    'NEAR',
    '%',
    '\0',
    '\n',
    ' ',
    'step',
    '库存',
    '😀',
    '<|endoftext|>',
    '__proto__',
    'constructor',
    'a.py',
  );
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 12 }), async (pieces) => {
      const query = `step ${pieces.join('')}`.trim();
      expect((await engine.search({ query })).results.length).toBeGreaterThan(0);
      const { prompt, warnings } = await ask(query);
      expect(prompt.endsWith(`# Question\n\n${query}\n`)).toBe(true);
      expect(warnings.join()).not.toContain('source failed');
    }),
    { seed: 7, numRuns: 200 },
  );
});

test('what is not worth indexing is listed with its reason', async () => {
  const deep = `${'d/'.repeat(LIMITS.folderNesting + 1)}`;
  const { dir, indexed, skipped } = engineOn({
    'ok.ts': 'export const ok = 1;',
    'one-literal.py': `${functions('step', 8)}\nLOGO = "${'ab12'.repeat(5000)}"\n`,
    'logo.PNG': 'x',
    'data.bin2': Buffer.from([0, 1, 2, 0, 0, 3, 0]),
    'package-lock.json': '{}',
    'Cargo.lock': '',
    'app.min.js': 'a',
    'bundle.js': 'var a=1;'.repeat(64_000),
    'nest.js': `${'[\n'.repeat(10_000)}${']\n'.repeat(10_000)}`,
    'big.json': `${'"x",\n'.repeat(120_000)}`,
    'env2/pyvenv.cfg': '',
    [`${deep}a.ts`]: 'a',
  });
  symlinkSync('..', join(dir, 'up'));
  symlinkSync('loop', join(dir, 'loop'));
  expect(await indexed()).toEqual(['ok.ts', 'one-literal.py']);
  expect(await skipped()).toEqual({
    'logo.PNG': 'binary',
    'data.bin2': 'binary',
    'package-lock.json': 'a lock file',
    'Cargo.lock': 'a lock file',
    'app.min.js': 'minified',
    'bundle.js': expect.stringMatching(/^minified/),
    'nest.js': 'brackets nested more than 2000 deep',
    'big.json': 'too large: 586 KB, and the limit is 512 KB',
    'env2/': 'a Python environment',
    [deep]: 'over 100 folders deep',
    up: 'a link that leads outside the workspace',
    loop: 'a link that leads nowhere',
  });
});

test('a question past the limit, an empty one and an unknown encoding are refused', async () => {
  const { engine, ask } = engineOn({});
  await expect(ask('x'.repeat(LIMITS.questionLength + 1))).rejects.toThrow(`the limit is ${LIMITS.questionLength}`);
  await expect(engine.search({ query: ' \n' })).rejects.toThrow('The question is empty.');
  expect(() => engineOn({}, { settings: { encoding: 'klingon' } })).toThrow('Unknown encoding "klingon"');
});
