import fc from 'fast-check';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { WITHHELD_OUTPUT } from '../../src/engine/flow/closed-output';
import { currentFailures } from '../../src/engine/flow/failures';
import { sanitizeActions } from '../../src/engine/flow/sanitize';
import { REDACTION_MARK } from '../../src/engine/secrets/redactor';
import { KEY, PASSWORD } from '../secrets/samples';
import { outputOf, run, workspace } from './support';

function sanitized(...actions) {
  const { gate, roots } = workspace({ '.env': '', 'secrets/x.txt': '', 'a.txt': '' });
  const once = sanitizeActions(actions, gate, roots);
  expect(sanitizeActions(once, gate, roots)).toEqual(once);
  return once;
}
const outputAfter = (command, output) => sanitized(run(command, 1, output))[0].output;

it('turns every spelling of a path into the workspace path, and drops files outside', () => {
  const { dir, gate, roots } = workspace();
  const absolute = join(dir, 'my src/é.ts');
  const paths = ['my src\\é.ts', './x/../my src/é.ts', absolute, pathToFileURL(absolute).href, '../outside.ts'];
  const actions = paths.map((path) => ({ type: 'save', path }));
  expect(sanitizeActions(actions, gate, roots).map(({ path }) => path)).toEqual(Array(4).fill('my src/é.ts'));
});

describe('closed files', () => {
  it('leave only the fact of an edit', () => {
    expect(
      sanitized(
        { type: 'edit', path: 'src/../.env', diff: '+A=tulip' },
        { type: 'navigation', path: 'secrets/x.txt', symbol: 'tulip' },
        { type: 'diagnostics', path: '.env', problems: [{ line: 1, severity: 'error', message: 'tulip' }] },
        { type: 'rename', from: 'secrets/x.txt', path: 'b.txt' },
      ),
    ).toEqual([
      { type: 'edit', path: '.env', diff: '' },
      { type: 'create', path: 'b.txt' },
    ]);
  });

  it.each([
    'cat .env',
    'type secrets\\x.txt',
    'Get-Content -Path .\\.env',
    'sudo /bin/cat a.txt ./.env | sort',
    'cat "my keys.txt"',
    'cat my\\ keys.txt',
    'cat .e*',
    'head secrets/*',
    'cd secrets && tail -n 3 x.txt',
    'grep -E "A|B" .env',
    'sh -c "cat .env"',
    'echo $(cat .env)',
    'while read line; do echo $line; done <.env',
    'git show HEAD:.env',
    `python -c "print(open('.env').read())"`,
  ])('are withheld from the output of %s', (command) => expect(outputAfter(command, 'tulip')).toBe(WITHHELD_OUTPUT));

  it('are found from the folder that the command ran in', () => {
    expect(sanitized({ ...run('cat x.txt', 0, 'tulip'), cwd: 'secrets' })[0].output).toBe(WITHHELD_OUTPUT);
  });

  it.each([
    'node --env-file .env app.js',
    'source .env && make | tail',
    'cat .env.example',
    'cat *.txt',
    'cat a.txt > .env',
  ])('do not hide the output of %s', (command) => expect(outputAfter(command, 'tulip')).toBe('tulip'));

  it.each([
    ['grep -rn u .', './secrets/x.txt:1:tulip\n./secrets/x.txt-2-tulip\n./a.txt:1:lupin'],
    ['rg u', 'secrets/x.txt\n1:tulip\n\na.txt\n1:lupin'],
    ['git diff', 'diff --git a/.env b/.env\n@@ -1 +1 @@\n+tulip\ndiff --git a/a.txt b/a.txt\n+lupin'],
  ])('lose their lines in the output of %s', (command, output) => {
    expect(outputAfter(command, output)).toMatch(/^\[lines of a closed file withheld\]\n[^]*lupin$/);
    expect(outputAfter(command, output)).not.toContain('tulip');
  });
});

describe('terminal output', () => {
  const frames = Array.from({ length: 10_000 }, (_, index) => `\r\x1b[32mBuilding ${index + 1}/10000\x1b[0m`).join('');
  it.each([
    ['progress, then an error', `${frames}\r\nError: disk full\r\n`, 'Building 10000/10000\nError: disk full'],
    ['an error over progress', `${frames}\r\x1b[KError: disk full`, 'Building 10000/10000\nError: disk full'],
    ['titles and links', '\x1b]633;C\x07\x1b]8;;file:///a\x1b\\a.ts\x1b]8;;\x1b\\\x1b(B', 'a.ts'],
    ['backspaces', 'wait |\b/\b-\bok', 'wait ok'],
    ['redrawn lines', 'kept\nold 1\nold 2\n\x1b[2A\x1b[Jnew', 'kept\nnew'],
    ['a cleared screen', 'first run\n\x1b[2J\x1b[Hsecond run\x1bc', 'second run'],
    ['cursor moves for spaces', 'a\x1b[2Cb', 'a  b'],
    ['a cut sequence', 'done\x1b[3', 'done'],
  ])('is cleaned of %s', (_, raw, clean) => expect(outputAfter('make', raw)).toBe(clean));

  it.each(['\r\n', '\r', '\r\r\n'])('is the same with the line end %j', (end) => {
    for (const output of [outputOf('pytest'), outputOf('tsc')]) {
      expect(outputAfter('make', output.replaceAll('\n', end))).toBe(outputAfter('make', output));
    }
  });

  it('keeps a failure that is buried in noise', () => {
    const noise = Array.from({ length: 20_000 }, (_, index) => `✓ handles error ${index}\n`).join('');
    const output = outputAfter('jest', noise + outputOf('jest') + noise);
    const summaryOf = (text) => ({ ...currentFailures([run('jest', 1, text)])[0], tail: '', action: {} });
    expect(output.length).toBeLessThanOrEqual(12_000);
    expect(summaryOf(output)).toEqual(summaryOf(outputOf('jest')));
  });

  it('is hidden when it is the value of a secret variable', () => {
    expect([outputAfter('echo $API_TOKEN', 'tulip'), outputAfter('echo $SHELL', 'zsh')]).toEqual([
      REDACTION_MARK,
      'zsh',
    ]);
  });
});

it('redacts commands, coloured output, diffs and problems', () => {
  const actions = sanitized(
    run(`mysql -p${PASSWORD}`, 0, `\x1b[1mAPI_KEY\x1b[0m=${KEY}`),
    { type: 'edit', path: 'a.py', diff: `-password = "${PASSWORD}"\r\n+password = ask()` },
    { type: 'diagnostics', path: 'a.py', problems: [{ line: 1, severity: 'error', message: `bad token="${KEY}"` }] },
  );
  expect(JSON.stringify(actions).split(REDACTION_MARK)).toHaveLength(5);
  expect(JSON.stringify(actions)).not.toMatch(new RegExp(`${KEY}|${PASSWORD}|\\\\r`));
});

it('is idempotent and bounded on any text', () => {
  const piece = fc.oneof(
    fc.constantFrom(
      '\r',
      '\n',
      '\n',
      '\b',
      '\x1b[',
      '\x1b[A',
      '\x1b]',
      'error ',
      `TOKEN=${KEY}`,
      ' ',
      'secrets/x.txt:',
    ),
    fc.constantFrom('x'.repeat(990), 'line\n'.repeat(1500)),
    fc.string({ unit: 'binary', maxLength: 4 }),
  );
  const { gate, roots } = workspace();
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 25, size: 'max' }), (pieces) => {
      const text = pieces.join('');
      const once = sanitizeActions([run('grep -r x', 1, text), { type: 'edit', path: 'a', diff: text }], gate, roots);
      expect(sanitizeActions(once, gate, roots)).toEqual(once);
      expect(once[0].output.length).toBeLessThanOrEqual(12_000);
      expect(once[1].diff.length).toBeLessThanOrEqual(8000);
    }),
    { seed: 1, numRuns: 300 },
  );
});
