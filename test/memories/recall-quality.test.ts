import { expect, onTestFinished, test } from 'vitest';
import { matchNotes, Topic } from '../../src/engine/memories/relevance';
import { locationsFrom } from '../../src/engine/storage/locations';
import { embedderSettingsFrom, openVectors } from '../../src/engine/vectors';
import { tempFolder } from '../support/folders';
import { SMALL_MODEL } from '../support/models';

/** Model-written and model-labelled: a note, then two questions that should recall it. */
const CASES = [
  [
    'Prices are stored as integer cents, never floats.',
    'how should I represent money amounts?',
    'why is the price off by a factor of 100',
  ],
  ['Deploys go out on Tuesdays through the staging cluster.', 'when can I release to production?', 'how do I deploy'],
  ['We use pnpm, not npm.', 'how do I install a dependency?', 'npm install fails with a lockfile error'],
  [
    'All timestamps are UTC; convert only in the UI.',
    'the date shows the wrong timezone',
    'how do I format a timestamp for display',
  ],
  [
    'The session cookie is signed in verifyToken.',
    'how does authentication work?',
    'users get logged out, is the cookie expiring?',
  ],
  [
    'Migrations must have a rollback step.',
    'add a column to the orders table in the database',
    'write a migration for invoices',
  ],
  [
    'The payment provider sandbox is flaky; retry twice.',
    'checkout charge times out sometimes',
    'why does the payment test fail at random',
  ],
  [
    'I prefer small commits with imperative subjects.',
    'write a git message for this change',
    'should I squash these commits',
  ],
  [
    'Images are resized by the thumbnail worker, not the API.',
    'where are uploaded photos scaled down?',
    'thumbnail is blurry',
  ],
  [
    'Feature flags live in LaunchDarkly and default to off.',
    'how do I gradually roll out the new dashboard with a toggle',
    'add a flag for dark mode',
  ],
  [
    'Translations are in locales/; never hard-code user-facing strings.',
    'add French language support',
    'where do I put the translation for this label',
  ],
  [
    'Redis is only a cache and may be flushed at any time.',
    'can I keep the job state in redis',
    'stale cached values after update',
  ],
  [
    'Use when writing unit tests with vitest and mocks',
    'add tests for the parser',
    'how do I stub the http client in a spec',
  ],
  [
    'Styling conventions for React components with Tailwind',
    'make the button blue with rounded corners',
    'create a new modal component',
  ],
  [
    'Security review checklist for API endpoints',
    'is this route vulnerable to injection?',
    'add an endpoint for refunds',
  ],
  [
    'Log errors with the request id through the shared logger.',
    'how do I trace a request in production output',
    'add logging to the importer',
  ],
];
const UNRELATED = [
  'what does the tokenizer do?',
  'rename this variable',
  'explain the binary search in sort.c',
  'why is this failing?',
  'what is in this project and where does it start?',
  'refactor this function to be shorter',
  'how does the markdown renderer handle nested lists',
  'fix the off-by-one in the pagination',
  'implement a priority queue',
  'where is the CSV export?',
];

const notes = CASES.map(([text, ...questions]) => ({ topic: new Topic(text), questions }));

test.each([
  ['none', 18],
  [SMALL_MODEL, 24],
])('with the model %s, at least %d of 32 questions recall their note, and few recall another', async (model, least) => {
  const home = tempFolder();
  const vectors = openVectors({
    settings: embedderSettingsFrom(process.env, { model }),
    locations: { ...locationsFrom(process.env), home },
    indexDir: home,
    supply: () => [],
    log: () => undefined,
  });
  onTestFinished(() => vectors.close());
  await vectors.start({ download: true, pace: 'none' });
  const outcomes: boolean[] = [];
  for (const query of [...notes.flatMap(({ questions }) => questions), ...UNRELATED]) {
    const matches = await matchNotes(notes, { query, similarities: (texts) => vectors.similarities(query, texts) });
    outcomes.push(...matches.map(({ note }) => note.questions.includes(query)));
  }
  expect(outcomes.filter((isRight) => isRight).length).toBeGreaterThanOrEqual(least);
  expect(outcomes.filter((isRight) => !isRight).length).toBeLessThanOrEqual(4);
});
