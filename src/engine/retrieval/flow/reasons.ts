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

/** Given only when nothing more particular can be said. */
const LIKENESS_REASONS: typeof FILE_REASONS = {
  nameLikeness: 'named like a file being worked on',
  fileWords: 'its file resembles the recent work',
  questionWords: 'its file matches the question',
  justChanged: 'changed lately in Git',
};

const NAME_REASONS = {
  usesFunction: 'uses NAME, which is being worked on',
  usesAdded: 'also uses NAME',
  usesRemoved: 'still uses NAME, which an edit removed',
  definesChanged: 'defines NAME, used in the recent work',
  definesSame: 'also defines NAME',
};

const LEAST_GAIN = 0.15;

function strongest<K extends string>(names: K[], gainOf: (name: K) => number): K | undefined {
  return names.filter((name) => gainOf(name) >= LEAST_GAIN).sort((a, b) => gainOf(b) - gainOf(a))[0];
}

/** Undefined when nothing links the chunk or its file to the work. */
export function reasonFor(
  file: FileFeatures,
  chunk: ChunkFeatures,
  number: number,
  traces: Traces,
): string | undefined {
  const particular = [chunkReason(chunk, number, traces), fileReason(file, FILE_REASONS)];
  return particular.filter(Boolean).join('; ') || fileReason(file, LIKENESS_REASONS);
}

function fileReason(features: FileFeatures, reasons: typeof FILE_REASONS): string | undefined {
  const name = strongest(Object.keys(reasons) as (keyof FileFeatures)[], (one) => FILE_WEIGHTS[one] * features[one]);
  return name && reasons[name];
}

function chunkReason(features: ChunkFeatures, number: number, traces: Traces): string | undefined {
  const name = strongest(
    Object.keys(NAME_REASONS) as (keyof typeof NAME_REASONS)[],
    (one) => CHUNK_WEIGHTS[one] * features[one],
  );
  if (name) return NAME_REASONS[name].replace('NAME', () => traces.of[name].names.get(number) ?? 'a name');
  return features.words > 0.25 ? 'resembles the recent work' : undefined;
}
