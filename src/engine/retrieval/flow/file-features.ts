import type { IndexedFile } from '../../index/code-index';
import { languageOf } from '../../index/languages';
import { subjectOf, subjectPartsOf } from '../../index/terms';
import type { Texts } from '../../index/texts';
import { wordsOf } from '../../index/words';
import { extensionOf } from '../../workspace/file-kinds';
import { bestChunkIn } from '../best';
import type { Evidence } from '../evidence';
import type { History } from './history';
import type { FILE_WEIGHTS, Features } from './model';
import type { Spot } from './spots';
import { saturated, type Traces } from './traces';

export type FileFeatures = Features<typeof FILE_WEIGHTS>;

/** What the question found, if it says anything: its evidence, and relevance by chunk number. */
export interface Asked {
  evidence: Evidence;
  relevance: Map<number, number>;
}

export interface FileDescriber {
  /** A quick guess at whether a file is worth describing; 0 when nothing links it to the work. */
  promise: (file: IndexedFile) => number;
  describe: (file: IndexedFile) => FileFeatures;
}

interface Naming {
  /** The parts of its name, without `test` and `spec`. */
  parts: string[];
  key: string;
  folders: string[];
  family: string;
}

const MOST_ORIGINS = 4;
const PROSE_PROMISE = 0.3;
const FAMILIES: Record<string, string> = { tsx: 'typescript', javascript: 'typescript', cpp: 'c' };
const namings = new WeakMap<IndexedFile, Naming>();

function namingOf(path: string, file?: IndexedFile): Naming {
  const known = file && namings.get(file);
  if (known) return known;
  const parts = subjectPartsOf(path);
  const grammar = languageOf(path)?.grammar ?? extensionOf(path);
  const naming = {
    parts,
    key: parts.join(''),
    folders: path.toLowerCase().split('/').slice(0, -1),
    family: FAMILIES[grammar] ?? grammar,
  };
  if (file) namings.set(file, naming);
  return naming;
}

function overlap(a: string[], b: string[]): number {
  const shared = a.filter((item) => b.includes(item)).length;
  return a.length + b.length === 0 ? 1 : Math.min(1, (2 * shared) / (a.length + b.length));
}

/** Describes how any file stands to the files that are being worked on. */
export function fileDescriber(
  spots: Spot[],
  traces: Traces,
  history: History,
  asked: Asked | undefined,
  texts: Texts,
): FileDescriber {
  const strongest = spots.toSorted((a, b) => b.weight - a.weight);
  const top = strongest[0]?.weight ?? 1;
  const origins = strongest
    .filter(({ path }, i) => strongest.findIndex((other) => other.path === path) === i)
    .slice(0, MOST_ORIGINS)
    .map(({ path, file, weight }) => ({
      weight: weight / top,
      naming: namingOf(path, file),
      companions: history.companionsOf(path),
      isTest: file?.role === 'test',
      referred: new Set(
        wordsOf((file && texts.ofIndexed(file))?.lines.slice(0, 80).join(' ') ?? '').map((word) =>
          word.toLowerCase().replace(/_|s$/g, ''),
        ),
      ),
    }));
  const most = (of: (origin: (typeof origins)[number]) => number | boolean) =>
    origins.reduce((best, origin) => Math.max(best, origin.weight * Number(of(origin))), 0);
  const { evidence, of } = traces;
  const relevance = new Map<number, number>();
  for (const [number, value] of asked?.relevance ?? []) {
    const id = evidence.view.fileOf[number] ?? 0;
    relevance.set(id, Math.max(value, relevance.get(id) ?? 0));
  }
  const [words, names, asks] = [evidence.of('fileWords'), evidence.of('fileName'), asked?.evidence.of('fileWords')];

  function promise(file: IndexedFile): number {
    const { id, path } = file;
    const isLinked = origins.some(({ companions, naming }) => companions.has(path) || naming.key === subjectOf(path));
    const traced =
      (of.usesRemoved.files[id] ?? 0) + (of.usesFunction.files[id] ?? 0) + (of.definesChanged.files[id] ?? 0);
    const matched = (words[id] ?? 0) + (names[id] ?? 0) + (asks?.[id] ?? 0) + traced;
    return (matched + Number(isLinked) / 2) * (file.role === 'docs' || file.role === 'data' ? PROSE_PROMISE : 1);
  }

  function describe(file: IndexedFile): FileFeatures {
    const { id, path, role } = file;
    const own = namingOf(path, file);
    const together = most(({ companions }) => companions.get(path) ?? 0);
    return {
      coChange: Math.sqrt(together),
      everCoChanged: Number(together > 0),
      activity: Math.log1p(3 * (history.activity.get(path) ?? 0)),
      justChanged: 1 / (1 + (history.ages.get(path) ?? Infinity) / 3),
      everChanged: Number(history.ages.has(path)),
      twin: most(({ naming }) => own.key !== '' && naming.key === own.key),
      nameLikeness: most(({ naming }) => overlap(naming.parts, own.parts)),
      nearness: most(({ naming }) => overlap(naming.folders, own.folders)),
      sameLanguage: most(({ naming }) => naming.family === own.family),
      refersToEdited: saturated(of.refersToEdited.files[id]),
      referredTo: most(({ referred }) => referred.has(own.key)),
      isTest: Number(role === 'test'),
      testToTest: role === 'test' ? most(({ isTest }) => isTest) : 0,
      sourceOfTest: role === 'source' ? most(({ isTest }) => isTest) : 0,
      isProse: Number(role === 'docs' || role === 'data'),
      fileWords: words[id] ?? 0,
      fileName: names[id] ?? 0,
      words: bestChunkIn(evidence.of('words'), file),
      symbol: bestChunkIn(evidence.of('symbol'), file),
      usesFunction: saturated(of.usesFunction.files[id]),
      usesType: saturated(of.usesType.files[id]),
      usesAdded: saturated(of.usesAdded.files[id]),
      usesRemoved: saturated(of.usesRemoved.files[id]),
      definesChanged: saturated(of.definesChanged.files[id]),
      definesSame: saturated(of.definesSame.files[id]),
      question: (relevance.get(id) ?? 0) ** 2,
      questionWords: asks?.[id] ?? 0,
    };
  }

  return { promise, describe };
}
