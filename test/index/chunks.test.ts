import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyse } from '../../src/engine/index/analysis';
import { describeChunk } from '../../src/engine/index/describe';
import { qualifiedName } from '../../src/engine/index/types';

async function chunksOf(path: string, text: string) {
  const { chunks, definitions } = await analyse(path, text, { parse: true });
  return chunks.map((chunk) =>
    `${chunk.startLine}-${chunk.endLine} ${qualifiedName(definitions, chunk.definition) ?? ''}`.trim(),
  );
}

test.each([
  [
    'a.ts',
    'import x from "x";\n\n/** Doc. */\nexport function load(): void {}\nexport const save = () => {\n  const y = 1;\n};\ninterface Cart {}',
    ['1-1', '3-4 load', '5-7 save', '8-8 Cart'],
  ],
  ['a.tsx', 'const Row = ({ a }: Props) => <li>{a}</li>;\nclass List {}', ['1-1 Row', '2-2 List']],
  ['a.js', 'exports.load = function () {};\ntest("adds up", () => {\n  const a = 1;\n});', ['1-1 load', '2-4 adds up']],
  ['a.py', 'import os\n\n@cached\ndef load():\n    x = 1\n\nclass Cart:\n    pass', ['1-1', '3-5 load', '7-8 Cart']],
  [
    'a.go',
    'package a\n\ntype Cart struct{}\n\n// Add adds.\nfunc (c *Cart) Add() {}',
    ['1-1', '3-3 Cart', '5-6 Cart.Add'],
  ],
  [
    'a.rs',
    '#[derive(Debug)]\nstruct Cart<T>(T);\ncfg_io! {\n    fn load() {}\n}\nimpl<T> Clone for Cart<T> {}',
    ['1-2 Cart', '3-3', '4-5 load', '6-6 Cart'],
  ],
  ['A.java', 'package a;\nclass Cart {}\nenum Size { S }', ['1-1', '2-2 Cart', '3-3 Size']],
  [
    'a.c',
    '#include <a.h>\nstruct cart { int n; };\nstatic char *load(struct cart *c) {\n  return 0;\n}',
    ['1-1', '2-2 cart', '3-5 load'],
  ],
  [
    'a.cpp',
    'namespace shop {\ntemplate <class T>\nclass Cart {};\nint& Cart::size() { return n; }\n}',
    ['1-1 shop', '2-3 Cart', '4-5 Cart.size'],
  ],
  ['A.cs', 'using System;\n[Serializable]\nclass Cart {}\nrecord Line(int N);', ['1-1', '2-3 Cart', '4-4 Line']],
  ['a.rb', 'module Shop\n  def self.load\n  end\n  class Cart\n  end\nend', ['1-1 Shop', '2-3 load', '4-6 Cart']],
  ['a.php', '<?php\nfunction load() {}\nclass Cart {}', ['1-1', '2-2 load', '3-3 Cart']],
  ['deploy', '#!/usr/bin/env bash\nset -e\nload() {\n  ls\n}', ['1-2', '3-5 load']],
  ['a.swift', 'struct Cart {}\nfunc load() {}', ['1-1 Cart', '2-2 load']],
  ['a.kt', 'package a\nclass Cart\nprivate fun load() {\n}', ['1-1', '2-2 Cart', '3-4 load']],
  ['A.PY', 'def load():\n    pass', ['1-2 load']],
  [
    'a.md',
    '# Shop\nIntro\n```sh\n# not a heading\n```\n\n## Carts\nText\n\nOrders\n======\nText',
    ['1-5 Shop', '7-8 Shop > Carts', '10-12 Orders'],
  ],
  ['a.txt', 'word\n'.repeat(120), ['1-50', '51-120']],
])('%s is cut at its definitions', async (path, text, expected) => {
  expect(await chunksOf(path, text)).toEqual(expected);
});

test('a large class is cut into its methods, and a large function into windows that keep its name', async () => {
  const text = `class Cart:\n    def add(self):\n${'        step()\n'.repeat(100)}\n    def clear(self):\n        pass\n`;
  expect(await chunksOf('a.py', text)).toEqual(['1-1 Cart', '2-51 Cart.add', '52-102 Cart.add', '104-105 Cart.clear']);
});

test('a chunk is embedded as plain words', async () => {
  const text =
    '// Sends the order again, up to maxRetries times.\nfunction retryHTTPOrder(orderId) {\n  return postJson(orderId);\n}';
  const { chunks, definitions } = await analyse('src/checkout.js', text, { parse: true });
  expect(
    chunks.map((chunk) => describeChunk({ path: 'src/checkout.js', lines: text.split('\n'), definitions }, chunk)),
  ).toEqual(['checkout: retry http order. sends the order again, up to max retries times. post json']);
});

test('whatever the text, chunks are in order, never overlap and hold every line with a word', async () => {
  const line = fc.constantFrom(
    '',
    '}',
    '{',
    'class A {',
    'def f():',
    '    x = (',
    'function g() { h(); } function i() {}',
    '# T',
    '```',
    '// c',
    '"""',
    'fn a() {}',
    '  const b = () => {',
    'it("é😀", () => {',
    'm! {',
  );
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom('a.ts', 'a.py', 'a.rs', 'a.md', 'a.kt', 'a.cpp'),
      fc.array(line, { maxLength: 200, size: 'max' }),
      async (path, lines) => {
        const { chunks } = await analyse(path, lines.join('\n'), { parse: true });
        const held = chunks.flatMap(({ startLine, endLine }) =>
          Array.from({ length: endLine - startLine + 1 }, (_, i) => startLine + i),
        );
        expect(held).toEqual([...new Set(held)].sort((a, b) => a - b));
        expect(held.filter((number) => number < 1 || number > lines.length)).toEqual([]);
        expect(lines.filter((text, i) => /\w/.test(text) && !held.includes(i + 1))).toEqual([]);
      },
    ),
    { seed: 11, numRuns: 120 },
  );
});
