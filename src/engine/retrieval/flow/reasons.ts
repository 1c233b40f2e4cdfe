import type { FileFeatures } from './file-features';
import { CHUNK_WEIGHTS, FILE_WEIGHTS } from './model';
import type { ChunkFeatures } from './piece-features';
import type { Traces } from './traces';

const FILE_REASONS: Partial<Record<keyof FileFeatures, string>> = {
  twin: 'the twin of a file being worked on',
  coChange: 'changes together with it in Git history',
  refersToEdited: 'refers to a file being worked on',
  referredTo: 'imported by a file being worked on',
};

const NAME_REASONS = {
  usesFunction: 'uses NAME, which is being worked on',
  usesType: 'uses NAME, which is being worked on',
  usesAdded: 'also uses NAME',
  usesRemoved: 'still uses NAME, which an edit removed',
  definesChanged: 'defines NAME, used in the recent work',
  definesAround: 'defines NAME, used near the recent work',
  definesSame: 'also defines NAME',
};

const LEAST_GAIN = 0.15;

function strongest<K extends string>(names: K[], gainOf: (name: K) => number): K | undefined {
  return names.filter((name) => gainOf(name) >= LEAST_GAIN).sort((a, b) => gainOf(b) - gainOf(a))[0];
}

export function fileReason(features: FileFeatures): string | undefined {
  const name = strongest(
    Object.keys(FILE_REASONS) as (keyof FileFeatures)[],
    (one) => FILE_WEIGHTS[one] * features[one],
  );
  return name && FILE_REASONS[name];
}

export function chunkReason(features: ChunkFeatures, number: number, traces: Traces): string | undefined {
  const name = strongest(
    Object.keys(NAME_REASONS) as (keyof typeof NAME_REASONS)[],
    (one) => CHUNK_WEIGHTS[one] * features[one],
  );
  if (name) return NAME_REASONS[name].replace('NAME', () => traces.of[name].names.get(number) ?? 'a name');
  return features.words > 0.25 ? 'resembles the recent work' : undefined;
}
