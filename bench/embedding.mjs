import { AutoTokenizer } from '@huggingface/transformers';
import ort from 'onnxruntime-node';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { importSource } from './lib/source.mjs';

const SOURCE_FILE = /\.(tsx?|jsx?|py|go|rs|java|cs?|cc|cpp|h|rb|php|md)$/;
const BARE_BATCH = { texts: 8, tokens: 64 };

const engine = await importSource(
  ...['index', 'cache', 'models/installed', 'packed', 'text-key'].map((name) => `vectors/${name}`),
  'storage/locations',
);

/** Up to `count` distinct texts, spread over the corpus: a path and the words of one paragraph of its file. */
export function textsFrom(corpus, count) {
  const texts = new Set();
  const files = readdirSync(corpus, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && SOURCE_FILE.test(entry.name))
    .map((entry) => relative(corpus, join(entry.parentPath, entry.name)))
    .filter((path) => !/(^|[\\/])(node_modules|dist|\.git)[\\/]/.test(path));
  for (const path of files.sort()) {
    for (const paragraph of readFileSync(join(corpus, path), 'utf8').split(/\r?\n\r?\n/)) {
      const words = paragraph.replace(/([a-z])([A-Z])/g, '$1 $2').match(/\p{L}{2,}/gu) ?? [];
      if (words.length >= 10) texts.add(`${path}: ${words.slice(0, 80).join(' ')}`);
    }
  }
  const all = [...texts];
  const length = Math.min(count, all.length);
  return Array.from({ length }, (_, index) => all[Math.floor((index * all.length) / length)]);
}

/** Runs `work` on the engine's own vectors, with the model loaded and an empty cache. */
export async function withVectors(texts, pace, work) {
  const home = mkdtempSync(join(tmpdir(), 'flowctx-bench-'));
  const locations = { ...engine.locationsFrom(process.env), home };
  const settings = engine.embedderSettingsFrom(process.env);
  const keys = texts.map(engine.textKey);
  const byKey = new Map(keys.map((key, index) => [key, texts[index]]));
  const supply = (wanted) => wanted.map((key) => byKey.get(key));
  const vectors = engine.openVectors({ settings, locations, indexDir: home, supply, log: console.error });
  try {
    await vectors.start({ download: true, pace });
    const installed = engine.findInstalled(locations.models, settings.model);
    if (vectors.status().state !== 'ready' || !installed) {
      throw new Error(vectors.status().problem ?? 'This needs a local model.');
    }
    async function embed(wanted) {
      vectors.add(wanted, 0);
      await vectors.settled();
      if (vectors.status().pending > 0) throw new Error(vectors.status().problem);
    }
    function stored(wanted) {
      const cache = new engine.VectorCache(engine.cacheFile(engine.vectorCacheDir(locations), installed.id));
      const found = cache.read(wanted);
      cache.close();
      return wanted.map((key) => Float32Array.from(found.get(key), (value) => value / engine.PACKED_ONE));
    }
    const dir = engine.modelDir(locations.models, settings.model);
    return await work({ vectors, keys, embed, stored, model: settings.model, dir, onnx: join(dir, installed.onnx) });
  } finally {
    await vectors.close();
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
}

async function secondsOf(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/**
 * Useful tokens a second from text to saved index, beside ONNX Runtime alone on the same model, tokens and threads
 * in batches without padding. The two take turns, so that a noisy machine slows both.
 */
export function measureThroughput(texts, rounds = 5) {
  return withVectors(texts, 'full', async ({ keys, embed, dir, onnx }) => {
    const tokenizer = await AutoTokenizer.from_pretrained(dir, { local_files_only: true });
    const threads = availableParallelism();
    const session = await ort.InferenceSession.create(onnx, { intraOpNumThreads: threads });
    const shape = [BARE_BATCH.texts, BARE_BATCH.tokens];
    const size = BARE_BATCH.texts * BARE_BATCH.tokens;
    const tensor = (values) => new ort.Tensor('int64', BigInt64Array.from(values, BigInt), shape);
    const fixed = { attention_mask: tensor(Array(size).fill(1)), token_type_ids: tensor(Array(size).fill(0)) };
    await session.run({ ...fixed, input_ids: tensor(Array(size).fill(100)) });

    const [ours, bare] = [0, 1].map(() => ({ tokens: 0, seconds: 0 }));
    for (let round = 0; round < rounds; round++) {
      const inRound = (_, index) => index % rounds === round;
      const ids = texts.filter(inRound).flatMap((text) => tokenizer.encode(text).slice(0, engine.MAX_TOKENS));
      ours.seconds += await secondsOf(() => embed(keys.filter(inRound)));
      ours.tokens += ids.length;
      for (let start = 0; start + size <= ids.length; start += size) {
        const inputs = { ...fixed, input_ids: tensor(ids.slice(start, start + size)) };
        bare.seconds += await secondsOf(() => session.run(inputs));
        bare.tokens += size;
      }
    }
    await session.release();
    const [tokensPerSecond, bareTokensPerSecond] = [ours, bare].map(({ tokens, seconds }) => tokens / seconds);
    const ratio = tokensPerSecond / bareTokensPerSecond;
    return { texts: texts.length, tokens: ours.tokens, threads, tokensPerSecond, bareTokensPerSecond, ratio };
  });
}
