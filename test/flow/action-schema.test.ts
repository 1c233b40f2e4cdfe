import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputError } from '../../src/engine/errors';
import { parseActionLines, parseActions } from '../../src/engine/flow/action-schema';

it('reads every type of action from a file with a BOM, CRLF and blank lines', () => {
  const actions = [
    { type: 'edit', path: 'a.ts', diff: '+x', at: '2026-01-02T03:04:05Z' },
    { type: 'terminal', command: 'make', exitCode: 2, output: '', cwd: 'lib' },
    { type: 'navigation', path: 'a.ts', line: 3, symbol: 'total' },
    { type: 'save', path: 'a.ts' },
    { type: 'rename', from: 'a.ts', path: 'b.ts' },
    { type: 'diagnostics', path: 'b.ts', problems: [{ line: 1, severity: 'error', message: 'no' }] },
  ];
  expect(parseActionLines(`\uFEFF${actions.map((action) => JSON.stringify(action)).join('\r\n\r\n')}\r\n`)).toEqual(
    actions,
  );
});

it('reads a file that is one JSON list', () => {
  const actions = [{ type: 'save', path: 'a.ts' }];
  expect(parseActionLines(JSON.stringify(actions, null, 2))).toEqual(actions);
});

it('takes null as absent and drops unknown fields', () => {
  expect(parseActions([{ type: 'terminal', command: 'ls', exitCode: null, output: null, shell: 'zsh' }])).toStrictEqual(
    [{ type: 'terminal', command: 'ls' }],
  );
});

it.each([
  ['{"type":', 'line 2 is not valid JSON'],
  ['7', 'line 2 must be a JSON object'],
  ['{"type":"jump"}', 'line 2: "type" must be edit, terminal'],
  ['{"type":"edit","path":"a"}', '"diff" must be text'],
  ['{"type":"save","path":""}', '"path" must not be empty'],
  ['{"type":"terminal","command":"x","exitCode":"1"}', '"exitCode" must be a whole number'],
  ['{"type":"save","path":"a","at":"yesterday"}', '"at" must be an ISO 8601 time'],
])('refuses %s', (line, cause) => {
  expect(() => parseActionLines(`\n${line}`)).toThrow(InputError);
  expect(() => parseActionLines(`\n${line}`)).toThrow(cause);
});

it('answers any JSON with actions or an InputError', () => {
  const field = fc.constantFrom('path', 'diff', 'at', 'line', 'problems', 'command');
  const type = fc.constantFrom('edit', 'terminal', 'save', 'diagnostics');
  const nearMiss = fc.tuple(type, fc.dictionary(field, fc.jsonValue())).map(([type, rest]) => [{ type, ...rest }]);
  fc.assert(
    fc.property(fc.oneof(fc.jsonValue(), nearMiss), (value) => {
      try {
        return parseActions(value).length === value.length;
      } catch (error) {
        return error instanceof InputError;
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
