import { consult, retrieverOf, source } from './engines.mjs';

const { CHUNK_SIGNALS, FILE_SIGNALS, parseQuery, rank, WEIGHTS } = source;
const CANDIDATE_CHUNKS = 400;
const CANDIDATE_FILES = 40;
const CHUNKS_PER_FILE = 4;

/** A question's likeliest files, each with the strength of every signal for it and for its likeliest chunks. */
export async function samplesFor(engine, { query: text, places }) {
  const query = parseQuery(text);
  const retriever = retrieverOf(engine);
  const { neighbours, history } = await consult(engine, query);
  return (neighbours ? [undefined, neighbours] : [undefined]).map((hits) => {
    const evidence = retriever.gather(query, { neighbours: hits, history }, 'hybrid');
    const at = (signals, number) => signals.map((signal) => evidence.of(signal)[number]);
    const ranked = rank(evidence, query, { ...WEIGHTS, variety: 0.8 }, CANDIDATE_CHUNKS);
    const files = [...new Set(ranked.map(({ file }) => file))];
    const options = files.slice(0, CANDIDATE_FILES).map((file) => {
      const own = ranked.filter((one) => one.file === file).slice(0, CHUNKS_PER_FILE);
      return {
        path: file.path,
        isRight: places.some(({ path }) => path === file.path),
        role: query.roles.has(file.role) ? 'source' : file.role,
        chunks: own.map(({ number }) => Float64Array.of(...at(CHUNK_SIGNALS, number), ...at(FILE_SIGNALS, file.id))),
      };
    });
    return { text, shape: query.shape, hasVectors: hits !== undefined, places, options };
  });
}
