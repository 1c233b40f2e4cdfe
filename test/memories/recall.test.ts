import { expect, test } from 'vitest';
import { exportOf, newStore } from './support';

const MEMORIES = {
  discount: 'Discounts are percentages from 0 to 100, never fractions.',
  deploy: 'Deploys go out on Tuesdays through the staging cluster.',
  logging: 'Log errors with the request id.',
  tests: 'Run the tests of the mailer with the sandbox flag.',
  auth: 'The session cookie is signed in verifyToken.',
  chinese: '折扣必须在计算税费之前应用。',
  japanese: 'データベースの移行は金曜日に行います。',
  russian: 'Миграции запускаются вручную.',
};
const FAILURE = 'src/cart.ts test/cart.test.ts npm test FAIL applies a discount AssertionError: expected 0 to be 90';

async function recaller() {
  const { store } = newStore();
  await store.importAll(exportOf(Object.values(MEMORIES)));
  const keyOf = (text: string) => Object.keys(MEMORIES).find((key) => MEMORIES[key] === text);
  return async (request) => (await store.recall(request)).map(({ memory }) => keyOf(memory.text));
}

test.each([
  ['how is a discount applied?', '', ['discount']],
  ['when do we deploy', '', ['deploy']],
  ['where is the token verified', '', ['auth']],
  ['why is this failing?', FAILURE, ['discount']],
  ['why is this test failing?', FAILURE, ['discount']],
  ['why is the cart total off by ten?', FAILURE, ['discount']],
  ['why is this failing?', '', []],
  ['fix the error in this file', 'src/parser.ts', []],
  ['which day do we deploy to staging?', FAILURE, ['deploy']],
  ['deploy', FAILURE, ['deploy', 'discount']],
  ['折扣是怎么算的？', '', ['chinese']],
  ['データベースについて教えてください', '', ['japanese']],
  ['これはどうして動いていますか', '', []],
  ['как устроена миграция?', '', ['russian']],
  ['"(*&^ OR NOT', '', []],
])('%j with %j recalls %j', async (query, context, expected) => {
  expect(await (await recaller())({ query, context })).toEqual(expected);
});

test('a long diff does not drown the failure', async () => {
  const diff = Array.from(
    { length: 200 },
    (_, i) => `const ${String.fromCharCode(97 + (i % 26), 97 + i / 26)}q = 1;`,
  ).join('\n');
  expect(await (await recaller())({ query: 'why is this failing?', context: `${FAILURE}\n${diff}` })).toEqual([
    'discount',
  ]);
});

test('meaning recalls what words miss', async () => {
  const similarities = async (texts: string[]) => texts.map((text) => (text === MEMORIES.deploy ? 0.5 : 0.05));
  expect(await (await recaller())({ query: 'when can I ship?', similarities })).toEqual(['deploy']);
});

test('pinned memories come first whatever the question, and a memory kept in both scopes comes once', async () => {
  const { store, add } = newStore();
  await add('Refunds need approval.');
  await add('refunds need approval', { scope: 'global' });
  await add('Be brief.', { pinned: true });
  expect(await store.recall({ query: 'refund' })).toMatchObject([
    { memory: { text: 'Be brief.' }, reason: 'pinned' },
    { reason: 'shares "refund" with the question' },
  ]);
});

test('a word that most memories share does not bring them all, unless it is all that is asked', async () => {
  const { store } = newStore();
  const others = Array.from({ length: 40 }, (_, i) => `Acme has setting${i}`);
  await store.importAll(exportOf([...others, 'Acme refunds need approval']));
  expect(await store.recall({ query: 'Acme refunds' })).toHaveLength(1);
  expect(await store.recall({ query: 'what is Acme?' })).toHaveLength(12);
});
