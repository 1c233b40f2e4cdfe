// Compares the engine's vectors with those of Python's sentence-transformers. See docs/models.md.
// Usage: PYTHON=venv/bin/python node scripts/check-vectors.mjs [CORPUS] [REFERENCE_MODEL]
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { textsFrom, withVectors } from '../bench/embedding.mjs';

const LEAST_COSINE = 0.97;
const UNUSUAL_TEXTS = [
  'retry',
  'why is this failing?',
  'Où est définie la fonction qui décode l’en-tête ?',
  '設定ファイルを読み込む関数はどこですか',
  'if (a[i] >= 0x7f && !done) { return -1; } // 🚀',
  'a very long text that is cut at the limit, '.repeat(30),
];

const [corpus = fileURLToPath(new URL('../src', import.meta.url)), referenceModel] = process.argv.slice(2);
const texts = [...UNUSUAL_TEXTS, ...textsFrom(corpus, 300)];
const ours = await withVectors(texts, 'full', async ({ keys, embed, stored, model }) => {
  await embed(keys);
  return { model, vectors: stored(keys) };
});

const reference = JSON.parse(
  execFileSync(process.env.PYTHON ?? 'python3', [fileURLToPath(new URL('check-vectors.py', import.meta.url))], {
    input: JSON.stringify({ model: referenceModel ?? ours.model, maxTokens: 128, texts }),
    maxBuffer: 1 << 28,
    stdio: ['pipe', 'pipe', 'inherit'],
  }),
);

const cosines = ours.vectors.map((vector, index) =>
  vector.reduce((sum, value, at) => sum + value * reference.vectors[index][at], 0),
);
const least = Math.min(...cosines);
const mean = cosines.reduce((sum, cosine) => sum + cosine) / cosines.length;
console.log(`${ours.model} against sentence-transformers ${reference.version}, ${texts.length} texts`);
console.log(`cosine: min ${least.toFixed(4)}, mean ${mean.toFixed(4)}`);
console.log(`furthest: ${texts[cosines.indexOf(least)]?.slice(0, 100)}`);
process.exitCode = least >= LEAST_COSINE ? 0 : 1;
