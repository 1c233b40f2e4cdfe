import { existsSync } from 'node:fs';
import { cacheFile, VectorCache } from './cache';
import type { Setup } from './messages';
import { findInstalled } from './models/installed';
import { endpointId, isFolder } from './settings';
import type { TextKey } from './types';

export function needsDownload({ settings, modelsDir }: Setup): boolean {
  return !settings.url && !isFolder(settings.model) && !findInstalled(modelsDir, settings.model);
}

/** What the disk holds for a model, read without the network or the model's weights. */
export function surveyCache(setup: Setup, keys: TextKey[]): { dimensions: number | undefined; cached: TextKey[] } {
  const { settings, modelsDir, cacheDir } = setup;
  const installed = settings.url ? undefined : findInstalled(modelsDir, settings.model);
  const id = settings.url ? endpointId(settings) : installed?.id;
  if (!id || !existsSync(cacheFile(cacheDir, id))) return { dimensions: installed?.dimensions, cached: [] };
  const cache = new VectorCache(cacheFile(cacheDir, id));
  try {
    return { dimensions: installed?.dimensions ?? cache.dimensions(), cached: cache.present(keys) };
  } finally {
    cache.close();
  }
}
