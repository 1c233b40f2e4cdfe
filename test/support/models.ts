import { openVectors } from '../../src/engine/vectors';
import { locationsFrom } from '../../src/engine/storage/locations';
import { modelDir } from '../../src/engine/vectors/models/installed';
import { tempFolder } from './folders';

/** 23 MB and 384 dimensions: the real model for most tests. */
export const SMALL_MODEL = 'Xenova/all-MiniLM-L6-v2';

/** The user's own models folder, so that a model is downloaded once for all runs. */
export const MODELS_DIR = locationsFrom(process.env).models;

/** Installs a real model unless it is there already. `env` makes an engine or a command use it. Call it in a test. */
export async function realModel(model = SMALL_MODEL) {
  const home = tempFolder();
  const vectors = openVectors({
    settings: { model, hub: process.env.FLOWCTX_HUB || process.env.HF_ENDPOINT || undefined },
    locations: { home, models: MODELS_DIR, user: home },
    indexDir: home,
    supply: () => [],
    log: () => undefined,
  });
  await vectors.survey();
  if (vectors.status().state === 'missing') await vectors.start({ download: true, pace: 'none' });
  const { problem } = vectors.status();
  await vectors.close();
  if (problem) throw new Error(problem);
  return { dir: modelDir(MODELS_DIR, model), env: { FLOWCTX_EMBEDDER: model, FLOWCTX_MODELS: MODELS_DIR } };
}
