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

const FLOW_GROUPS = {
  'Git history': 'coChange everCoChanged activity justChanged everChanged',
  'twins and file names': 'twin nameLikeness nearness fileName',
  'callers, definitions and imports':
    'refersToEdited referredTo usesFunction usesType usesAdded usesRemoved definesChanged definesSame namesFunction namesRemoved',
  'similar words and lines': 'fileWords words symbol nextToMatch terms likeRemoved likeAround',
  'place in the file': 'isLast isPreamble isLastTest isPreambleOfTest endsChunk endsFile startsChunk endsTest',
};

/** Yields a name while each group of the flow models' weights is zero. */
export function* flowAblations() {
  const models = [source.FILE_WEIGHTS, source.CHUNK_WEIGHTS, source.PIECE_WEIGHTS];
  const fitted = structuredClone(models);
  for (const [group, features] of Object.entries(FLOW_GROUPS)) {
    for (const model of models) for (const name of features.split(' ')) if (name in model) model[name] = 0;
    yield `without ${group}`;
    models.forEach((model, i) => Object.assign(model, fitted[i]));
  }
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
