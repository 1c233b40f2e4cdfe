import { expect, it } from 'vitest';
import { currentFailures, currentProblems } from '../../src/engine/flow/failures';
import { outputOf, run } from './support';

const PYTEST = ['tests/test_cart.py::CartTest::test_missing_price', 'tests/test_cart.py::CartTest::test_sum'];
const UNITTEST = ['test_missing_price', 'test_sum'].map((name) => `${name} (tests.test_cart.CartTest.${name})`);
const JS_TESTS = ['adds prices', 'allows a missing price'];

it.each([
  ['pytest', PYTEST, "KeyError: 'price'", 2, 'shop/cart.py:6'],
  ['pytest-short', PYTEST, "KeyError: 'price'", 2, 'shop/cart.py:6'],
  ['unittest', UNITTEST, "KeyError: 'price'", 2, 'shop/cart.py:6'],
  [
    'vitest',
    JS_TESTS.map((name) => `src/cart.test.js > cart > ${name}`),
    'expected 2 to be 3',
    2,
    'src/cart.test.js:4',
  ],
  ['jest', JS_TESTS.map((name) => `cart › ${name}`), 'Expected: 3\nReceived: 2', 2, 'src/cart.test.js:4'],
  ['node-spec', JS_TESTS, 'equal:\n2 !== 3', 2, 'src/cart.test.js:4'],
  ['node-tap', JS_TESTS, 'equal:\n2 !== 3', 2, 'src/cart.test.js:3'],
  ['go-test', ['TestFirst/one_price', 'TestEmpty'], 'got 2, want 3', 2, 'cart_test.go:7'],
  ['cargo-test', ['tests::allows_empty', 'tests::takes_first'], 'index out of bounds', 2, 'src/lib.rs:3'],
  ['cargo-build', [], 'mismatched types\nexpected `u32`, found `&str`', 1, 'src/lib.rs:3'],
  ['tsc', [], 'TS2322', 2, 'src/cart.ts:1'],
  ['tsc-pretty', [], 'TS2322', 2, 'src/cart.ts:1'],
  ['gcc', [], "'price' undeclared", 1, 'cart.c:3'],
  ['java', [], 'IllegalStateException: bad cart', 2, 'Cart.java:5'],
])('summarises %s', (tool, tests, firstError, errorCount, firstPlace) => {
  const [failure] = currentFailures([run(tool, 1, outputOf(tool).replaceAll('/home/dev/shop/', ''))]);
  expect(failure.tests).toEqual(tests);
  expect(failure.errors[0]).toContain(firstError);
  expect(failure.errors).toHaveLength(errorCount);
  expect(`${failure.places[0].path}:${failure.places[0].line}`).toBe(firstPlace);
});

it.each([
  [
    '[ERROR] Failures: 1 <<< FAILURE! -- in CartTest\n[ERROR] CartTest.adds -- Time elapsed: 0 s <<< FAILURE!',
    'CartTest.adds',
  ],
  ['CartTest > adds() FAILED', 'CartTest > adds()'],
  ['rspec ./spec/cart_spec.rb:3 # Cart adds', 'Cart adds'],
  ['1) Shop\\CartTest::testAdds', 'Shop\\CartTest::testAdds'],
  ['  Failed Shop.CartTests.Adds [3 ms]', 'Shop.CartTests.Adds'],
])('names the test in %j', (output, test) =>
  expect(currentFailures([run('test', 1, output)])[0].tests).toEqual([test]),
);

it('leaves out the frames of libraries', () => {
  const [{ places }] = currentFailures([run('go test', 1, outputOf('go-test'))]);
  expect(places.map(({ path }) => path.split('/').at(-1))).toEqual(['cart_test.go', 'cart.go', 'cart_test.go']);
});

it('keeps the tail of what it does not know', () => {
  const [failure] = currentFailures([run('./deploy', 3, `${'step\n'.repeat(99)}out of cheese`)]);
  expect(failure).toMatchObject({ tests: [], errors: [], tail: `${'step\n'.repeat(14)}out of cheese` });
});

it.each([
  ['a later pass clears', [run('make  test', 1), run('make test ', 0)], []],
  ['another command does not', [run('make', 1), run('ls', 0)], [0]],
  ['nor another folder', [run('make', 1), { ...run('make', 0), cwd: 'lib' }], [0]],
  ['nor an unfinished or interrupted run', [run('make', 1), run('make'), run('make', 130)], [0]],
  ['the latest run counts, newest first', [run('make', 1), run('tsc', 2), run('make', 1)], [2, 1]],
  ['a search that finds nothing is no failure', [run('grep x y', 1, '')], []],
  ['a watcher fails without ending', [run('vitest', undefined, outputOf('vitest'))], [0]],
  ['a pipe hides the status', [run('pytest | tail -40', 0, outputOf('pytest'))], [0]],
  ['reading an old log is no failure', [run('cat test.log | tail', 0, outputOf('pytest'))], []],
])('%s', (_, actions, current) => {
  expect(currentFailures(actions).map(({ action }) => actions.indexOf(action))).toEqual(current);
});

it('gives the latest problems of the files that still have any, errors first', () => {
  const [warning, error] = ['warning', 'error'].map((severity) => ({ line: 1, severity, message: 'no' }));
  const report = (path, ...problems) => ({ type: 'diagnostics', path, problems });
  const actions = [
    ...['cleared', 'deleted', 'renamed', 'kept'].map((path) => report(path, error)),
    report('cleared'),
    { type: 'delete', path: 'deleted' },
    { type: 'rename', from: 'renamed', path: 'other' },
    report('kept', warning, error),
  ];
  expect(currentProblems(actions)).toMatchObject([{ path: 'kept', problems: [error, warning] }]);
});
