// Fits the weights in src/engine/retrieval/weights.ts to labelled questions and reports, and prints them.
import { source, withEngine, WORDS_ONLY } from './lib/engines.mjs';
import { labelArguments, reportCases, searchCases } from './lib/labels.mjs';
import { crossValidate, fitWeights } from './lib/ranking-model.mjs';
import { samplesFor } from './lib/ranking-samples.mjs';

const options = labelArguments('node bench/fit-ranking.mjs');
const samples = [];
for (const [cases, env] of [
  [searchCases(options), process.env],
  [reportCases(options), WORDS_ONLY],
]) {
  for (const { github, dir, questions } of cases) {
    await withEngine(dir, env, async (engine) => {
      for (const question of questions) {
        samples.push(...(await samplesFor(engine, question)).map((sample) => ({ ...sample, github })));
      }
    });
  }
}
console.dir(fitWeights(samples, source), { depth: 3 });
console.log('With each repository left out of the fit that ranks it:');
console.table(crossValidate(samples, source));
