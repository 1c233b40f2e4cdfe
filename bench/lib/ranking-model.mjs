import { addScaled, dot, fit, named } from './fitting.mjs';
import { accuracyOf, meansOf, ndcgOf } from './measures.mjs';

// The fusion in src/engine/retrieval/ranking.ts, in a form that can be fitted: a file scores as its best chunk does.

function modelFor(roles) {
  return {
    score(option, weights) {
      let top = -Infinity;
      for (const chunk of option.chunks) {
        const score = dot(chunk, weights);
        if (score > top) [top, option.best] = [score, chunk];
      }
      return roles[option.role] * top;
    },
    slope: (option, _, amount, sums) => addScaled(option.best, amount * roles[option.role], sums),
  };
}

function fitShapes(samples, { CHUNK_SIGNALS, FILE_SIGNALS, WEIGHTS }, shrink = 0.3) {
  const model = modelFor(WEIGHTS.roles);
  const usable = samples.filter(({ options }) => options.some(({ isRight }) => isRight));
  const settings = { each: true, shrink, rounds: 50, rate: 0.3, floor: 0 };
  // Each shape starts from what all of them teach, and leaves that only as far as its own samples demand.
  const common = fit(
    usable,
    [...CHUNK_SIGNALS, ...FILE_SIGNALS].map(() => 1),
    model,
    settings,
  );
  const fitOne = (shape) =>
    fit(
      usable.filter((sample) => sample.shape === shape),
      common,
      model,
      { ...settings, shrink: 2 * shrink },
    );
  return Object.fromEntries(Object.keys(WEIGHTS.signals.words).map((shape) => [shape, fitOne(shape)]));
}

export function fitWeights(samples, source, shrink) {
  const names = [...source.CHUNK_SIGNALS, ...source.FILE_SIGNALS];
  const shapes = Object.entries(fitShapes(samples, source, shrink));
  const rowOf = (i) =>
    named(
      shapes.map(([shape]) => shape),
      shapes.map(([, weights]) => weights[i]),
    );
  return Object.fromEntries(names.map((name, i) => [name, rowOf(i)]));
}

export function crossValidate(samples, source, shrink) {
  const model = modelFor(source.WEIGHTS.roles);
  const rows = {};
  for (const github of new Set(samples.map((sample) => sample.github))) {
    const weights = fitShapes(
      samples.filter((sample) => sample.github !== github),
      source,
      shrink,
    );
    for (const { shape, options, places, hasVectors } of samples.filter((sample) => sample.github === github)) {
      const results = options
        .map((option) => ({
          path: option.path,
          startLine: 1,
          endLine: Infinity,
          score: model.score(option, weights[shape]),
        }))
        .sort((a, b) => b.score - a.score);
      const name = `${shape === 'report' ? 'reports' : 'questions'}, ${hasVectors ? 'hybrid' : 'words'}`;
      (rows[name] ??= []).push({ ndcg10: ndcgOf(results, places), ...accuracyOf(results, places) });
    }
  }
  return Object.fromEntries(Object.entries(rows).map(([name, figures]) => [name, meansOf(figures)]));
}
