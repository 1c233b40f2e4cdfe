import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { parseRule } from '../../src/engine/rules/parse-rule';
import { bookOver, decide, rule } from './support';

const FILE = '.windsurf/rules/style.md';
const parse = (text: string) => parseRule(text, 'windsurf', 'style');

describe('triggers', () => {
  test.each([
    ['trigger: always_on', 'always_on'],
    ['trigger: always', 'always_on'],
    ['Trigger: ALWAYS_ON', 'always_on'],
    ['trigger: "Always On"', 'always_on'],
    ['trigger: always_on\ndescription:\nglobs:', 'always_on'],
    ['trigger: globs\nglobs: *.c', 'glob'],
    ['trigger:glob   # C only\nglobs:*.c', 'glob'],
    ['"trigger" : \'manual\'', 'manual'],
    ['trigger:\u00a0manual', 'manual'],
    ['trigger：manual', 'manual'],
    ['trigger:\n  manual', 'manual'],
    ['  trigger: glob\n  globs: *.c', 'glob'],
    ['trigger: glob\n\tglobs: *.c', 'glob'],
    ['# When it applies\ntrigger: manual\n\n# The end', 'manual'],
    ['trigger: model-decision\ndescription: Queues\nglobs: *.c', 'model_decision'],
    ['alwaysApply: true\nglobs: *.c', 'always_on'],
    ['alwaysApply: false\nglobs: *.c', 'glob'],
    ['alwaysApply: false\ndescription: Queues\nglobs: ""', 'model_decision'],
    ['alwaysApply: false\ndescription:\nglobs:', 'manual'],
    ['applies_to:\n  - "*.c"\n  - lib/**', 'glob'],
    ['description: Queues\nauthor: someone\ntags: [a, b]', 'model_decision'],
    ['title: Style\nmeta:\n  description: Queues', 'always_on'],
    ['', 'always_on'],
  ])('%j is %s', (header, trigger) => {
    expect(parse(rule(header))).toMatchObject({ trigger, body: 'Body.', warnings: [] });
  });

  test('an unknown trigger is reported on its line, and the other keys decide', () => {
    expect(parse(rule('globs: *.c\ntrigger: constructor'))).toMatchObject({
      trigger: 'glob',
      warnings: [{ line: 3, message: expect.stringContaining('Unknown trigger "constructor"') }],
    });
  });

  test('of a repeated key the last counts, with a warning', () => {
    expect(parse(rule('trigger: glob\ntrigger: manual'))).toMatchObject({ trigger: 'manual', warnings: [{ line: 3 }] });
  });

  test('a glob rule with blank globs is reported', async () => {
    expect(await decide(FILE, rule('trigger: glob\nglobs:'), { files: ['a.c'] })).toMatchObject({
      applies: false,
      globs: [],
      warnings: [{ line: 2, message: expect.stringContaining('needs "globs"') }],
    });
  });
});

describe('lists of patterns', () => {
  test.each([
    ['**/*.go', ['**/*.go']],
    ['*.c,*.h', ['*.c', '*.h']],
    ['*.c ,  db/**/*.py,', ['*.c', 'db/**/*.py']],
    ['"*.c, *.h"', ['*.c', '*.h']],
    ["'*.c, *.h'", ['*.c', '*.h']],
    ['"*.c", "*.h"', ['*.c', '*.h']],
    ["'*.c', '*.h'", ['*.c', '*.h']],
    ['“*.c”; ‘*.h’', ['*.c', '*.h']],
    ['*.c *.h', ['*.c', '*.h']],
    ['src/** lib/a.c Makefile.am', ['src/**', 'lib/a.c', 'Makefile.am']],
    ['*.c | *.(h|hpp)', ['*.c', '*.(h|hpp)']],
    ['["a/**", "b/**"]', ['a/**', 'b/**']],
    ["[ '*.c' , '*.h' ]", ['*.c', '*.h']],
    ['[*.c]', ['*.c']],
    ['["Makefile"]', ['Makefile']],
    ['["*.[ch]"]', ['*.[ch]']],
    ['["[id]/*.ts", "*.[ch]"]', ['[id]/*.ts', '*.[ch]']],
    ['[Mm]akefile, *.[ch]', ['[Mm]akefile', '*.[ch]']],
    ['[\n  "a/**",\n  "b/**"\n]', ['a/**', 'b/**']],
    ['\n- a/**\n- "*.h" # headers', ['a/**', '*.h']],
    ['|\n  *.c\n  *.h', ['*.c', '*.h']],
    ['**/*.{c,h}, docs/{a,b}/**', ['**/*.{c,h}', 'docs/{a,b}/**']],
    ['My Notes/*.md', ['My Notes/*.md']],
    ['""', []],
    ['[]', []],
    ['null', []],
  ])('%j', (value, globs) => {
    expect(parse(rule(`trigger: glob\nglobs: ${value}`)).globs).toEqual(globs);
  });
});

describe('descriptions', () => {
  test.each([
    ['Note: queues, see #12 and C#', 'Note: queues, see #12 and C#'],
    ['"Say \\"no\\": twice"', 'Say "no": twice'],
    ["'It''s queues'", "It's queues"],
    ['"Hot" and "cold"', '"Hot" and "cold"'],
    ['>-\n  Queues and\n  name: workers', 'Queues and name: workers'],
    ['Queues and\n  workers', 'Queues and workers'],
    ['Queues and\nworkers too', 'Queues and workers too'],
  ])('%j', (value, description) => {
    expect(parse(rule(`description: ${value}\ntrigger: model_decision`))).toMatchObject({ description, warnings: [] });
  });

  test.each([
    ['Intro.\n## Queue workers\nText.', 'Queue workers'],
    ['Text.', 'style'],
  ])('a missing one is made up for: %j', (body, description) => {
    expect(parse(rule('trigger: model_decision', body))).toMatchObject({ description, warnings: [{ line: 2 }] });
  });
});

describe('where the header ends', () => {
  test('only the first pair of dashes is the header', () => {
    const body = 'One.\n---\ntrigger: always_on\n---\nTwo.';
    expect(parse(rule('trigger: manual', body))).toMatchObject({ trigger: 'manual', body });
  });

  test.each([
    '\n\n---\ntrigger: manual\n---\nBody.',
    '--- \ntrigger: manual\n---\t\n\nBody.',
    '---\ntrigger: manual\n...\nBody.',
    '—\ntrigger: manual\n—\nBody.',
  ])('%j', (text) => expect(parse(text)).toMatchObject({ trigger: 'manual', body: 'Body.', warnings: [] }));

  test.each([
    'Body.',
    '\n# Title\n- one\n- two',
    '\nNote: this stays.',
    '\n# Title\nText.\n\n---\nMore.',
    '\n- one\n- two',
  ])('an unclosed header keeps the body %j', (body) => {
    expect(parse(`---\ntrigger: manual\n${body}`)).toMatchObject({
      trigger: 'manual',
      body: body.trim(),
      warnings: [{ line: 1, message: expect.stringContaining('no closing') }],
    });
  });

  test.each([
    '---\nUse tabs.\n---\nMore.',
    '---\nImportant: use tabs.\n---\nMore.',
    '---\n# Title\n---\nMore.',
    '---\nUse tabs.',
  ])('a horizontal rule at the top is no header: %j', (text) =>
    expect(parse(text)).toMatchObject({ trigger: 'always_on', body: text }),
  );

  test('a comment may stand above the header', () => {
    expect(parse(`<!-- Generated. -->\n\n${rule('trigger: manual')}`)).toMatchObject({
      trigger: 'manual',
      body: '<!-- Generated. -->\nBody.',
      warnings: [],
    });
  });

  test.each([
    ['trigger: manual\n---\nBody.', 1],
    ['---\ntrigger = "manual"\n---\nBody.', 2],
    ['# Style\n---\ntrigger: manual\n---\nBody.', 3],
    ['```markdown\n---\nglobs: *.c\n---\nBody.\n```', 3],
  ])('a header that is not read as one is reported: %j', (text, line) =>
    expect(parse(text)).toMatchObject({ trigger: 'always_on', body: text, warnings: [{ line }] }),
  );

  test('prose inside a header joins the body', () => {
    expect(parse(rule('trigger: manual\nUse tabs.'))).toMatchObject({
      body: 'Use tabs.\nBody.',
      warnings: [{ line: 3 }],
    });
  });
});

describe('files as saved', () => {
  const text = rule('trigger: glob\nglobs: **/*.ts', 'Café, naïve.\nTwo.');
  test.each([
    ['BOM and CRLF', `\uFEFF${text.replaceAll('\n', '\r\n')}`],
    ['CR', text.replaceAll('\n', '\r')],
    ['UTF-16LE', iconv.encode(text, 'utf16le', { addBOM: true })],
    ['UTF-16BE without a mark', iconv.encode(text, 'utf16be')],
    ['Windows-1252', iconv.encode(text, 'windows1252')],
  ])('%s', async (_, content) => {
    expect(await decide(FILE, content, { files: ['src/a.ts'] })).toMatchObject({
      applies: true,
      text: 'Café, naïve.\nTwo.',
      reason: 'src/a.ts matches **/*.ts',
      warnings: [],
    });
  });

  test("follows the editor's code page", async () => {
    const { sent } = bookOver({ [FILE]: iconv.encode('Пишите тесты.', 'windows1251') }, { codePage: 'windows1251' });
    expect(await sent()).toEqual(['Пишите тесты.']);
  });
});

describe('any text', () => {
  const pieces = [
    '---',
    '\n',
    '\n',
    'trigger',
    'globs',
    'description',
    ': ',
    '"',
    "'",
    '[',
    ']',
    '{',
    '*',
    ' ',
    '- ',
    '#',
    'x',
  ];
  const jumble = fc.array(fc.constantFrom(...pieces), { maxLength: 40 }).map((parts) => parts.join(''));

  test('a closed header never changes the body', () => {
    fc.assert(
      fc.property(jumble, (text) => {
        expect(parse(rule('trigger: manual', `A${text}Z`))).toMatchObject({ trigger: 'manual', body: `A${text}Z` });
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test('a broken header never loses a paragraph, and warnings point into the file', () => {
    fc.assert(
      fc.property(jumble, (header) => {
        const text = `---\n${header}\n\nKeep this sentence.`;
        const { body, warnings } = parse(text);
        expect(body).toContain('Keep this sentence.');
        expect(warnings.filter(({ line }) => line < 1 || line > text.split('\n').length)).toEqual([]);
      }),
      { seed: 2, numRuns: 1000 },
    );
  });

  test.each([' ', '\n', '[', '"', '{', ' #', '*,', '\\'])('a flood of %j is read to its end', (piece) => {
    const flood = piece.repeat(300_000);
    expect(parse(rule(`description: x${flood}x\nglobs: x${flood}x`, `${flood}End.`)).body).toMatch(/End\.$/);
  });
});
