import { retrieverOf, source } from './engines.mjs';

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

/** The weights with each signal left out in turn. */
export function ablationsOf(weights) {
  const without = (signal) => ({
    ...weights,
    signals: { ...weights.signals, [signal]: mapValues(weights.signals[signal], () => 0) },
  });
  return [
    ...[...source.CHUNK_SIGNALS, ...source.FILE_SIGNALS].map((signal) => [`without ${signal}`, without(signal)]),
    ['without roles', { ...weights, roles: mapValues(weights.roles, () => 1) }],
    ['without variety', { ...weights, variety: 1 }],
  ];
}

/** Retrievers, with their neighbours, for which none or about half of the files have vectors. */
export async function partlyEmbedded(engine, query, neighbours) {
  const { index, vectors } = engine.code;
  if (vectors.status().vectors === 0) return [];
  const has = (key) => index.withKey(key).some((file) => file.chunks[0].key % 2 === 0);
  const half = { has, status: () => ({ ...vectors.status(), pending: vectors.status().vectors / 2 }) };
  const nearest = neighbours && (await vectors.nearest(query.meaning, 3 * source.NEIGHBOURS));
  return [
    ['no vectors', retrieverOf(engine), undefined],
    [
      'half of the vectors',
      retrieverOf(engine, undefined, half),
      nearest?.filter(({ key }) => has(key)).slice(0, source.NEIGHBOURS),
    ],
  ];
}
