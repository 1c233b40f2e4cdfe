// Usage: node bench/embedding.mjs CORPUS [TEXTS]   (after `npm run build`; FLOWCTX_EMBEDDER chooses the model)
import { AutoTokenizer } from '@huggingface/transformers';
import ort from 'onnxruntime-node';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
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
export function measureThroughput(texts, rounds = 3) {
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

const dot = (first, second) => first.reduce((sum, value, at) => sum + value * second[at], 0);

/**
 * Recall@10 of the index against an exact scan, then again after a third of its vectors have been replaced.
 * The questions are texts of the same kind that are not in the index.
 */
export function measureRecall(texts, questionCount = 100) {
  const stride = Math.floor(texts.length / questionCount);
  const questions = texts.filter((_, index) => index % stride === 0).slice(0, questionCount);
  const others = texts.filter((text) => !questions.includes(text));
  return withVectors([...questions, ...others], 'full', async ({ vectors, keys, embed, stored }) => {
    // One at a time, which gives each the very vector that it gets as a question.
    const questionKeys = keys.splice(0, questions.length);
    for (const key of questionKeys) {
      await embed([key]);
      vectors.remove([key]);
    }
    const asked = stored(questionKeys);

    async function recallAmong(live) {
      const candidates = stored(live);
      let found = 0;
      for (const [index, question] of questions.entries()) {
        const scored = candidates.map((vector, at) => ({ key: live[at], similarity: dot(asked[index], vector) }));
        const exact = scored.sort((first, second) => second.similarity - first.similarity).slice(0, 10);
        const hits = await vectors.nearest(question, 10);
        found += exact.filter(({ key }) => hits.some((hit) => hit.key === key)).length;
      }
      return found / (10 * questions.length);
    }

    const [leaving, arriving, ...staying] = [0, 1, 2, 3].map((part) => keys.filter((_, index) => index % 4 === part));
    await embed([...leaving, ...staying.flat()]);
    const recall = await recallAmong([...leaving, ...staying.flat()]);
    vectors.remove(leaving);
    await embed(arriving);
    const recallAfterReplacing = await recallAmong([...arriving, ...staying.flat()]);
    return { vectors: vectors.status().vectors, questions: questions.length, recall, recallAfterReplacing };
  });
}

/** Milliseconds for a twelve-word question with 200 hits, while the texts are embedded in the background and at rest. */
export function measureLatency(texts, questionCount = 100) {
  return withVectors(texts, 'background', async ({ vectors, keys }) => {
    let asked = 0;
    async function ask(goOn) {
      const times = [];
      while (times.length < questionCount && goOn()) {
        await sleep(50 + ((asked * 7) % 40));
        const question = `${asked} ${texts[asked++ % texts.length].split(' ').slice(1, 13).join(' ')}`;
        times.push(1000 * (await secondsOf(() => vectors.nearest(question, 200))));
      }
      times.sort((first, second) => first - second);
      return { questions: times.length, median: times[times.length >> 1], p95: times[Math.floor(times.length * 0.95)] };
    }
    vectors.add(keys, 0);
    const whileEmbedding = await ask(() => vectors.status().pending > 0);
    await vectors.start({ download: false, pace: 'none' });
    return { whileEmbedding, atRest: await ask(() => true) };
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [corpus, count = '4000'] = process.argv.slice(2);
  if (!corpus || !(Number(count) >= 500)) {
    console.error('Usage: node bench/embedding.mjs CORPUS [TEXTS, 500 or more]');
    process.exit(2);
  }
  const texts = textsFrom(corpus, Number(count));
  const sample = textsFrom(corpus, Math.min(Number(count), 1500));
  const throughput = await measureThroughput(sample);
  const latency = await measureLatency(sample);
  console.log(JSON.stringify({ throughput, latency, recall: await measureRecall(texts) }, null, 2));
}
