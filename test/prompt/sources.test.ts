import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { ContextResult } from '../../src/protocol/context';
import { mentionsIn } from '../../src/engine/sources/mention-syntax';
import { engineOn, functions } from '../support/engine';

const rangesOf = ({ items }: ContextResult, source: string) =>
  items
    .filter((item) => item.source === source && item.startLine && /^(mentioned|the active|an open)/.test(item.reason))
    .map(({ path, startLine, endLine }) => `${path}:${startLine}-${endLine}`);

describe('open files', () => {
  test('the active one comes first, whole when it fits', async () => {
    const result = await engineOn({ 'a.py': functions('a', 2), 'z.py': functions('z', 2) }).ask('explain a', {
      open: [{ path: 'z.py' }, { path: 'a.py' }],
    });
    expect(rangesOf(result, 'open')).toEqual(['z.py:1-8', 'a.py:1-8']);
  });

  test('one that does not fit gives the selection, the lines around it and an outline, and says so', async () => {
    const { ask } = engineOn({ 'big.py': functions('big', 400) });
    const { prompt, dropped } = await ask('explain', {
      budget: 1500,
      open: [{ path: 'big.py', selection: { startLine: 1501, endLine: 1508 } }],
    });
    expect(prompt).toContain('## big.py (active, lines 1501-1508 selected; cut from 1998 lines)');
    expect(prompt).toMatch(/big_offset_300\n[^]*big_offset_301\n/);
    expect(prompt).toContain('def big_0(value):\n[');
    expect(dropped).toMatchObject([{ source: 'open', path: 'big.py', reason: expect.stringContaining('no room') }]);
  });

  test('the function at the cursor comes whole', async () => {
    const body = Array.from({ length: 60 }, (_, i) => `    step_${i} = run(${i})`).join('\n');
    const { ask } = engineOn({ 'big.py': `${functions('big', 300)}\n\ndef long():\n${body}\n` });
    const request = { budget: 4000, open: [{ path: 'big.py', cursorLine: 1501 }] };
    const { items } = await ask('what does this function do?', request);
    expect(items.some(({ startLine, endLine }) => startLine <= 1501 && endLine >= 1561)).toBe(true);
  });

  test('the active file keeps its cursor when it is mentioned too', async () => {
    const { ask } = engineOn({ 'a.py': functions('a', 2) });
    const { prompt } = await ask('explain @a.py', { open: [{ path: 'a.py', cursorLine: 7 }] });
    expect(prompt).toContain('## a.py (active, cursor on line 7)');
  });

  test('a rule file that is open or mentioned is sent once', async () => {
    const { prompt } = await engineOn({ 'AGENTS.md': 'Keep totals in cents.' }).ask('improve @AGENTS.md', {
      open: [{ path: 'AGENTS.md' }],
    });
    expect(prompt.match(/Keep totals in cents/g)).toHaveLength(1);
  });
});

describe('mentions', () => {
  const FILES = {
    'src/cart.py': `class Cart:\n    def total(self):\n        return 1\n\n\n${functions('cart', 3)}`,
    'src/pay/card.py': functions('card', 2),
    'src/pay/cash.py': functions('cash', 2),
    'render.go': 'package r\n\nfunc (r Json) Render() {}\n\nfunc (r *Pdf[T]) Render() {}\n',
    'io.cpp': 'int Reader::next() { return 1; }\n\nint Writer::next() { return 2; }\n',
    'src/order.py': 'class Order:\n    def total(self):\n        return 2\n',
  };

  test.each([
    ['@src/order.py', ['src/order.py:1-3']],
    ['(see @Order.py).', ['src/order.py:1-3']],
    ['@file:order.py', ['src/order.py:1-3']],
    ['@src/cart.py:6-8', ['src/cart.py:6-8']],
    ['@cart_1()?', ['src/cart.py:11-13']],
    ['@Order.total', ['src/order.py:1-3']],
    ['@symbol:Cart', ['src/cart.py:1-3']],
    ['@src/pay', ['src/pay/card.py:1-8', 'src/pay/cash.py:1-8']],
    ['@pay', ['src/pay/card.py:1-8', 'src/pay/cash.py:1-8']],
    ['@cart.py:6:5', ['src/cart.py:6-6']],
    ['@Pdf.Render', ['render.go:5-5']],
    ['@Writer::next', ['io.cpp:3-3']],
    ['看@src/order.py里有什么', ['src/order.py:1-3']],
    ['@cart.py:6-8の意味', ['src/cart.py:6-8']],
    ['@files:order.py', ['src/order.py:1-3']],
    ['@pay/', ['src/pay/card.py:1-8', 'src/pay/cash.py:1-8']],
    ['me@order.py', []],
    ['\n```py\n@Order\n```', []],
  ])('%s', async (mention, expected) => {
    expect(rangesOf(await engineOn(FILES).ask(`explain ${mention}`), 'mention').sort()).toEqual(expected);
  });

  test('a method of another owner is sent with a warning', async () => {
    const { warnings } = await engineOn(FILES).ask('@Cart.Render');
    expect(warnings).toEqual(['@Cart.Render has no definition of its own. Sent instead: Json.Render, Pdf.Render.']);
  });

  test('a folder gives as many files as the budget allows, and counts the rest', async () => {
    const pages = Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`pages/p${i}.py`, functions(`p${i}`, 1)]));
    const { ask } = engineOn({ ...pages, 'pages/__init__.py': '' });
    const roomy = await ask('@pages/', { budget: 20_000 });
    expect([rangesOf(roomy, 'mention').length, roomy.warnings]).toEqual([20, []]);
    expect((await ask('@pages/', { budget: 2000 })).dropped).toContainEqual(
      expect.objectContaining({ path: 'pages/', reason: 'no room in the budget for 9 more of its files' }),
    );
  });

  test('a large file that is all the question asks about takes most of the budget', async () => {
    const { ask } = engineOn({ 'big.py': functions('big', 400), 'other.py': functions('big_explain', 400) });
    const { items } = await ask('explain @big.py');
    const tokens = items.filter(({ path }) => path === 'big.py').reduce((sum, item) => sum + item.tokens, 0);
    expect(tokens).toBeGreaterThan(5000);
  });

  test('a mention of nothing is reported', async () => {
    const { warnings, dropped } = await engineOn(FILES).ask('@missing.py and @property');
    expect(warnings).toEqual(['@missing.py is left out: no file, folder, symbol or rule has this name.']);
    expect(dropped.map(({ path }) => path)).toEqual(['missing.py', 'property']);
  });

  test.each([2, 0])(
    'a 620 KB JSON file with indent %i is cut and marked, and leaves room for the rest',
    async (indent) => {
      const data = JSON.stringify(
        Array.from({ length: 16_000 }, (_, id) => ({ id, name: `customer number ${id}` })),
        null,
        indent,
      );
      const { prompt, tokens, items } = await engineOn({ ...FILES, 'data.json': data }).ask(
        'does Order total use @data.json?',
      );
      expect(tokens).toBeLessThanOrEqual(8000);
      expect(prompt).toMatch(/## data\.json \(.*cut from \d+ (lines|characters)\)[^]*customer number 9"/);
      expect(items.map(({ path }) => path)).toContain('src/order.py');
    },
  );

  test('a pinned file is in every prompt, and a closed one cannot be pinned', async () => {
    const { engine, ask } = engineOn({ ...FILES, '.env': 'A=1' });
    await engine.pinFile('src/order.py', true);
    expect((await ask('weather')).items).toMatchObject([{ source: 'mention', path: 'src/order.py', reason: 'pinned' }]);
    await engine.pinFile('src/order.py', false);
    expect((await ask('weather')).items).toEqual([]);
    await expect(engine.pinFile('.env', true)).rejects.toThrow('an env file');
  });

  test('@codebase tells what is in the project and where it starts', async () => {
    const { ask } = engineOn({
      ...FILES,
      'CONDUCT.md': '# Conduct\nThis project starts with respect.',
      'README.md': '# Shop\nSells walruses.',
      'src/main.py': 'def main():\n    serve()\n',
    });
    const { prompt } = await ask('@codebase what is in this project and where does it start?');
    for (const text of [
      'Sells walruses.',
      'Likely entry points: src/main.py',
      '    serve()',
      '- src/pay/: card.py (card_0, card_1), cash.py',
    ])
      expect(prompt).toContain(text);
    expect(prompt).toContain('def card_1(value):');
    expect(prompt).not.toContain('respect');
  });

  test('any quoted name is read back as written', () => {
    fc.assert(
      fc.property(fc.stringMatching(/^[a-zé /.()[\]库]{1,30}$/), fc.string(), (target, after) => {
        expect(mentionsIn(`see @"${target}" ${after}`)[0]?.target).toBe(target);
      }),
      { seed: 3 },
    );
  });
});

test('a memory that names a vanished symbol is flagged in the prompt', async () => {
  const { engine, ask, write } = engineOn({ 'a.py': 'def round_cents(x):\n    return x' });
  await engine.memories.add('Prices go through `round_cents` before they are shown.', { origin: 'test' });
  expect((await ask('how are prices shown?')).prompt).toMatch(/are shown\. \(\d{4}-\d\d-\d\d\)/);
  write({ 'a.py': 'def to_money(x):\n    return x' });
  await engine.code.freshness.rescan();
  expect((await ask('how are prices shown?')).prompt).toContain('may be stale, since round_cents no longer exists');
});
