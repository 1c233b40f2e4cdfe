import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Gist } from '../../src/engine/memories/duplicates';
import { referencesIn } from '../../src/engine/memories/references';

const same = (a: string, b: string) => new Gist(a).isSameAs(new Gist(b));
const named = (text: string) => referencesIn(text).map(({ name }) => name);

describe('near-duplicates', () => {
  test.each([
    ['Use pnpm, not npm.', '  use PNPM not npm!'],
    ['We use pnpm in this project', 'This repo uses `pnpm`.'],
    ['Use pnpm instead of npm', 'Always use pnpm, never npm'],
    ["Don't push to main", 'Never push to main'],
    ['Don’t push to main', 'Please do not push to main.'],
    ['Discounts are applied before tax', 'The discount is applied before tax.'],
    ['* **Use** pnpm', '- Use pnpm'],
    ['For installs, use pnpm', 'Use pnpm for installs'],
    ['Remember to run the end-to-end tests', 'Run end to end tests'],
    ['Prices are stored in cents', 'Prices are in cents'],
    ['We use pnpm for package management', 'We are using pnpm for package management'],
    ['Le café ferme tôt', 'Le cafe\u0301 ferme tôt.'],
    ['价格以分为单位，不要用浮点数。', '价格以分为单位, 不要用浮点数'],
  ])('%j and %j are one', (a, b) => expect([same(a, b), same(b, a)]).toEqual([true, true]));

  test.each([
    ['The staging server listens on port 8080', 'The staging server listens on port 8081'],
    ['Wait 1.5 seconds', 'Wait 15 seconds'],
    ['The offset is 1', 'The offset is -1'],
    ['Ask Alice about the billing service', 'Ask Alina about the billing service'],
    ['Ask William', 'Ask Williams'],
    ['The table is `users`', 'The table is `user`'],
    ['Call getUser first', 'Call getUsers first'],
    ['Serve it over http', 'Serve it over https'],
    ['Run git branch -d', 'Run git branch -D'],
    ['Use plan A', 'Use plan I'],
    ['Mock the database in tests', "Don't mock the database in tests"],
    ['Always squash commits', 'Never squash commits'],
    ['Not all tests need a database', 'Tests never need a database'],
    ["Don't always squash", 'Never squash'],
    ['Do not run all tests', 'Do not run tests'],
    ['Avoid `this`', 'Avoid `it`'],
    ['Prefer tabs over spaces', 'Prefer spaces over tabs'],
    ['Migrate before you deploy', 'Migrate after you deploy'],
    ['Write it in C++', 'Write it in C#'],
    ['Needs node >= 20', 'Needs node <= 20'],
    ['Compare with !=', 'Compare with ='],
    ['Use pnpm', 'Use pnpm in CI only'],
    ['要用浮点数', '不要用浮点数'],
    ['!!!', '???'],
  ])('%j and %j are two', (a, b) => expect([same(a, b), same(b, a)]).toEqual([false, false]));

  test('any text equals itself, and not itself with a number added', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'grapheme' }), (text) => same(text, text) && !same(text, `${text} 7`)),
      { seed: 3, numRuns: 300 },
    );
  });
});

describe('what a memory names', () => {
  test.each([
    ['Totals live in src/cart.ts.', ['src/cart.ts']],
    ['See ./src\\cart.ts:12 (and "README.md").', ['src/cart.ts', 'README.md']],
    ['Read `my docs/café notes.md` first', ['my docs/café notes.md']],
    [
      'Pages are in app/[id]/page.tsx and pkg/__init__.py, _app.tsx',
      ['app/[id]/page.tsx', 'pkg/__init__.py', '_app.tsx'],
    ],
    ['applyDiscount and load_config() run first', ['applyDiscount', 'load_config']],
    ['Call `Cart.total()` or `cart::add_item(x, y)`', ['total', 'add_item']],
    ["PaymentService's retries use `MAX_TRIES` and the LineItem class", ['PaymentService', 'MAX_TRIES', 'LineItem']],
    ['折扣在src/cart.ts的applyDiscount里。', ['src/cart.ts', 'applyDiscount']],
    ['See conf/app.properties and data/seed.csv', ['conf/app.properties', 'data/seed.csv']],
    ['Never edit src/generated.ts by hand', ['src/generated.ts']],
    ['Never call chargeCard() directly', ['chargeCard']],
    ['Use formatMoney instead of toFixed()', ['formatMoney']],
    ['oldTotal was renamed to newTotal', ['newTotal']],
  ])('%j names %j', (text, names) => expect(named(text)).toEqual(names));

  test.each([
    'We use Node.js, Next.js/Vue.js, TypeScript, PostgreSQL and GitHub on macOS, iOS and iPhone with gRPC and jQuery.',
    'Read https://example.com/docs/setup.md or example.com/a.html, and write to dev_team@example.com.',
    'Name things in camelCase or snake_case, e.g. fetchUser or user_id.',
    'Tests match *.test.ts and src/**/*.spec.ts; types go in .d.ts files and <name>.types.ts.',
    'The build writes dist/app.js, and settings are in ~/.config/app.json or /etc/app.yaml.',
    "Never use eval() and don't create utils.ts.",
    'legacyCharge() was removed in v2.3.1.',
    'Lint path/to/file.py. Create `new_check.py` first. Bad example: handleLogin().',
    'Run `npm test`, `pnpm` or `git pull --ff-only` and/or check the file(s), i.e. by CI/CD.',
    'Set AWS_PROFILE before deploying to us-east-1.',
  ])('%j names nothing', (text) => expect(named(text)).toEqual([]));
});
