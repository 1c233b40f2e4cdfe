import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { decodeText, looksMisread } from '../../src/engine/workspace/decode';
import { decide } from '../rules/support';
import { commandOver } from '../support/command';
import { engineOn } from '../support/engine';

const wide = (text: string) => Buffer.from(text, 'utf16le');
const joined = (...parts: (string | Buffer)[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));

describe('a file that several tools wrote', () => {
  test.each([
    ['UTF-16 after UTF-8', joined('café\n', wide('one\r\n')), 'café\none\n'],
    ['the same with a mark', joined('café\n', wide('\uFEFFone\r\n')), 'café\none\n'],
    ['the same after a line with no end', joined('café\nlast', wide('one\r\n')), 'café\nlast\none\n'],
    ['UTF-8 after UTF-16', joined(wide('\uFEFFone\r\n'), 'café\n'), 'one\ncafé\n'],
    ['UTF-16 amid UTF-8', joined('café\n', wide('one\r\n上海\r\n'), 'last'), 'café\none\n上海\nlast'],
    ['a code page after UTF-8', joined('ééééé\n', Buffer.from('privé\n', 'latin1')), 'ééééé\nprivé\n'],
    ['a NUL at the end', joined('Use tabs.\0'), 'Use tabs.'],
    ['the end mark of DOS', joined('Use tabs.\r\n\x1a'), 'Use tabs.\n'],
  ])('%s', (_, bytes, text) => expect(decodeText(bytes)).toBe(text));

  test('plain UTF-16 is never taken for one', () => {
    const text = fc.array(fc.constantFrom(...'ab \n\n上中一名'), { maxLength: 30 }).map((units) => units.join(''));
    fc.assert(
      fc.property(text, fc.constantFrom('utf16le', 'utf16be'), (body, encoding) => {
        expect(decodeText(iconv.encode(`x${body}`, encoding, { addBOM: true }))).toBe(`x${body}`);
      }),
      { seed: 1, numRuns: 3000 },
    );
  });

  test('an ignore file closes what each of them added', async () => {
    const ignores = joined('a.ts\n', wide('b.ts\r\n'));
    const { indexed } = engineOn({ '.codeiumignore': ignores, 'a.ts': 'a', 'b.ts': 'b', 'c.ts': 'c' });
    expect((await indexed()).filter((path) => path.endsWith('.ts'))).toEqual(['c.ts']);
  });
});

describe('a legacy code page', () => {
  test.each([
    ['windows1251', 'Цены в копейках', true],
    ['gbk', '价格以分为单位', true],
    ['shiftjis', '価格はセント単位', true],
    ['windows1252', 'Größe, créée, ação, «été» ······', false],
  ])('%s read as the default: is %j nonsense? %s', (encoding, text, expected) => {
    const bytes = iconv.encode(text, encoding);
    expect(looksMisread(bytes, decodeText(bytes))).toBe(expected);
  });

  test('is followed by an ignore file, which is reported when the setting is missing', async () => {
    const files = { '.codeiumignore': iconv.encode('секреты/\n', 'windows1251'), 'секреты/a.ts': 'a' };
    const { engine } = engineOn(files, { settings: { encoding: 'windows1251' } });
    expect(engine.gate.whyClosed('секреты/a.ts')).toBe('closed by .codeiumignore');
    expect((await engineOn(files).engine.status()).warnings).toEqual([expect.stringContaining('unknown code page')]);
  });

  test('is reported in a rule, which still loads', async () => {
    expect(await decide('AGENTS.md', iconv.encode('Пишите тесты.', 'windows1251'))).toMatchObject({
      applies: true,
      warnings: [{ message: expect.stringContaining('unknown code page') }],
    });
  });

  test('is followed by an import, which is refused when the setting is missing', () => {
    const files = { 'old.json': iconv.encode('{"memories": [{"text": "Цены в копейках"}]}', 'windows1251') };
    const { json } = commandOver(files, { FLOWCTX_ENCODING: 'windows1251' });
    json('memory', 'import', 'old.json');
    expect(json('memory', 'list').memories).toMatchObject([{ text: 'Цены в копейках' }]);
    expect(commandOver(files).run(['memory', 'import', 'old.json'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('FLOWCTX_ENCODING'),
    });
  });
});
