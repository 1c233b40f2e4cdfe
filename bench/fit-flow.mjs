// Fits the weights in src/engine/retrieval/flow/model.ts to real commits, and prints them.
import { slice, smallCommits, startCommit } from './lib/commits.mjs';
import { retrieverOf, source, withEngine, WORDS_ONLY } from './lib/engines.mjs';
import { fit, LINEAR, named } from './lib/fitting.mjs';
import { checkoutOf, labelArguments, labelledRepositories } from './lib/labels.mjs';

const { CHUNK_WEIGHTS, describeChunks, FILE_WEIGHTS, HistoryReader, logit, NextPlaces, parseQuery, piecesIn } = source;
/** The newest commits are left out, since bench/quality.mjs measures on them. */
const COMMITS = { skip: 16, count: 45 };
const MOST_FILES = 300;

const options = labelArguments('node bench/fit-flow.mjs');
const valuesOf = (weights, features) => Object.keys(weights).map((name) => features[name]);
const holds = ({ startLine, endLine }, lines, slack = 0) =>
  lines.some((line) => startLine <= line && line <= endLine + slack);

function fileChoice(places, index, { work, rest }) {
  const files = [...index.files.values()].filter(({ path, chunks }) => chunks.length && path !== work.open[0].path);
  const all = files.map((file) => {
    const features = places.files.describe(file);
    const isRight = rest.some(({ path }) => path === file.path);
    return { isRight, values: valuesOf(FILE_WEIGHTS, features), before: logit(FILE_WEIGHTS, features) };
  });
  // Of the unlikely files, every tenth stands for ten.
  all.sort((a, b) => b.before - a.before);
  return all.flatMap((option, i) =>
    i < MOST_FILES || option.isRight ? [option] : i % 10 === 0 ? [{ ...option, offset: Math.log(10) }] : [],
  );
}

function choicesWithin(places, file, text, { lines }) {
  const described = describeChunks(file, places.traces, places.asked);
  const chunks = file.chunks.map((chunk, i) => ({
    isRight: holds(chunk, lines, 1),
    values: valuesOf(CHUNK_WEIGHTS, described[i]),
  }));
  const pieces = file.chunks.flatMap((chunk, i) =>
    piecesIn(text, chunk).map((range) => ({
      isRight: holds(range, lines),
      values: valuesOf(source.PIECE_WEIGHTS, places.describePiece(file, text.lines, range, chunk)),
      chunk: chunks[i],
    })),
  );
  return { chunks, pieces };
}

function collect(choices, engine, history, scene, subject) {
  const { index, texts } = engine.code;
  const spots = source.spotsOf(scene.work.open, scene.work.actions, index, texts);
  if (spots.length === 0) return;
  const { evidence, chunks } = retrieverOf(engine).retrieve(parseQuery(subject), { history }, 60);
  const asked = { evidence, relevance: new Map(chunks.map(({ number, relevance }) => [number, relevance])) };
  for (const question of [undefined, asked]) {
    const places = new NextPlaces(spots, index, texts, history, question);
    choices.files.push({ options: fileChoice(places, index, scene) });
    for (const change of scene.rest) {
      const file = index.files.get(change.path);
      if (!file?.chunks.length) continue;
      const within = choicesWithin(places, file, texts.ofIndexed(file), change);
      const weight = 1 / scene.rest.length;
      choices.chunks.push({ options: within.chunks, weight });
      choices.pieces.push({ options: within.pieces, weight });
    }
  }
}

function fitted(weights, all, each) {
  const choices = all.filter((choice) => choice.options.some(({ isRight }) => isRight));
  const start = Object.keys(weights).map(() => 0);
  return named(Object.keys(weights), fit(choices, start, LINEAR, { each, shrink: 1, rate: 0.3 }));
}

const choices = { files: [], chunks: [], pieces: [] };
for (const { github, revision } of labelledRepositories(options)) {
  const checkout = checkoutOf(options, github, `${github.replace('/', '+')}-commits`);
  await withEngine(checkout.dir, WORDS_ONLY, async (engine) => {
    for (const commit of slice(smallCommits(checkout, revision), COMMITS.skip, COMMITS.count)) {
      const reader = new HistoryReader(engine.roots.list);
      for (const which of [0, commit.changes.length - 1]) {
        const scene = startCommit(checkout, commit, which);
        await engine.code.freshness.rescan();
        collect(choices, engine, await reader.get(), scene, commit.subject);
      }
    }
  });
  console.error(`${github}: ${choices.files.length} choices so far`);
}

const chunkWeights = fitted(CHUNK_WEIGHTS, choices.chunks, false);
for (const piece of choices.pieces.flatMap((choice) => choice.options)) {
  piece.offset = LINEAR.score(piece.chunk, Object.values(chunkWeights));
}
console.log({
  FILE_WEIGHTS: fitted(FILE_WEIGHTS, choices.files, true),
  CHUNK_WEIGHTS: chunkWeights,
  PIECE_WEIGHTS: fitted(source.PIECE_WEIGHTS, choices.pieces, false),
});
