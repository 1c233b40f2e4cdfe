import { withVectors } from './embedding.mjs';
import { withEngine } from './lib/engines.mjs';
import { mean } from './lib/measures.mjs';
import { QUESTIONS } from './lib/requests.mjs';
import { importSource } from './lib/source.mjs';

const HELD_OUT = 80;
const NEAREST = 10;

const source = await importSource(
  ...['index', 'cache', 'models/installed', 'packed', 'process/graph'].map((name) => `vectors/${name}`),
  'storage/locations',
);

/** The vectors of a tree's chunks, by key. */
async function vectorsOf(dir, env) {
  const keys = await withEngine(dir, env, ({ code }) =>
    [...code.index.files.values()].flatMap(({ chunks }) => chunks.map(({ key }) => key)),
  );
  const locations = source.locationsFrom(env);
  const { id } = source.findInstalled(locations.models, source.embedderSettingsFrom(env).model);
  const cache = new source.VectorCache(source.cacheFile(source.vectorCacheDir(locations), id));
  const vectors = cache.read(keys);
  cache.close();
  return vectors;
}

function recallOf(graph, vectors, queries) {
  const live = graph.liveKeys();
  const recalls = queries.map((query) => {
    const scored = live.map((key) => ({ key, similarity: source.cosine(query, vectors.get(key)) }));
    const exact = scored.sort((first, second) => second.similarity - first.similarity).slice(0, NEAREST);
    const found = new Set(graph.nearest(query, NEAREST).map(({ key }) => key));
    return exact.filter(({ key }) => found.has(key)).length / NEAREST;
  });
  return mean(recalls);
}

/**
 * Recall@10 of the graph against an exact scan, then again after a third of its vectors have been replaced.
 * It is asked with questions, and with chunks that it does not hold.
 */
export async function measureRecall(dir, env) {
  const vectors = await vectorsOf(dir, env);
  // Keys are hashes, so their order is a shuffle.
  const keys = [...vectors.keys()].sort((first, second) => first - second);
  const queries = [
    ...(await withVectors(QUESTIONS, 'full', async ({ keys, embed, stored }) => (await embed(keys), stored(keys)))),
    ...keys.splice(0, HELD_OUT).map((key) => Float32Array.from(vectors.get(key), (value) => value / source.PACKED_ONE)),
  ];
  const quarter = Math.floor(keys.length / 4);
  const arriving = keys.splice(0, quarter);
  const graph = source.Graph.empty(queries[0].length);
  for (const key of keys) graph.link(key, vectors.get(key));
  const recall = recallOf(graph, vectors, queries);
  for (const key of keys.filter((_, index) => index % 3 === 0)) graph.retire(key);
  for (const key of arriving) graph.link(key, vectors.get(key));
  return {
    'HNSW vectors': keys.length,
    'HNSW recall@10': recall,
    'HNSW recall@10, a third replaced': recallOf(graph, vectors, queries),
  };
}
