import { nameKey } from '../../index/terms';
import { addAt, Evidence, raiseAt } from '../evidence';
import { byFile, findWords } from '../word-signals';
import { wholeTermOf, type Clues, type Names } from './clues';

export type TraceName =
  'usesFunction' | 'usesType' | 'usesAdded' | 'usesRemoved' | 'definesChanged' | 'definesSame' | 'refersToEdited';

/** Where some names occur, by chunk number and by file number, and the most telling of them in each chunk. */
export interface Trace {
  chunks: Float32Array;
  files: Float32Array;
  names: Map<number, string>;
}

/** A name in more files than this leads nowhere. */
const MOST_FILES = 60;

/** The clues, followed through the index. */
export class Traces {
  readonly of: Record<TraceName, Trace>;
  /** How telling each name is, from 0 to 1, by the number of files that use it. */
  readonly tellingness = new Map<string, number>();

  constructor(
    /** Empty; it gets what the clues' terms find. */
    readonly evidence: Evidence,
    clues: Clues,
  ) {
    findWords(evidence, clues);
    this.of = {
      usesFunction: this.trace('body', clues.functions),
      usesType: this.trace('body', clues.types),
      usesAdded: this.trace('body', clues.added),
      usesRemoved: this.trace('body', clues.removed),
      refersToEdited: this.trace('body', clues.stems),
      definesChanged: this.trace('defines', clues.changed),
      definesSame: this.trace('defines', clues.functions),
    };
  }

  private trace(field: 'body' | 'defines', names: Names): Trace {
    const { view } = this.evidence;
    const trace = {
      chunks: new Float32Array(view.chunkSlots),
      files: new Float32Array(view.files.length),
      names: new Map<number, string>(),
    };
    const best = new Float32Array(view.chunkSlots);
    for (const [name, weight] of names) {
      const uses = view.postings('body', wholeTermOf(name));
      const users = byFile(this.evidence, uses).files.length;
      this.tellingness.set(name, 1 / Math.sqrt(Math.max(1, users - 1)));
      const postings = field === 'body' ? uses : view.postings(field, nameKey(name));
      const { files } = byFile(this.evidence, postings);
      if (files.length > MOST_FILES) continue;
      const value =
        weight *
        (field === 'body' ? (this.tellingness.get(name) ?? 0) : (files.length * Math.max(1, users - 1)) ** -0.35);
      for (const id of files) addAt(trace.files, id, value);
      // Within a file, a name that every chunk has points to none of them.
      const perChunk = value * Math.min(1, (2 * files.length) / postings.length) ** 0.3;
      for (const posting of postings) {
        addAt(trace.chunks, posting >>> 8, perChunk);
        if (perChunk > (best[posting >>> 8] ?? 0)) trace.names.set(posting >>> 8, name);
        raiseAt(best, posting >>> 8, perChunk);
      }
    }
    return trace;
  }
}

/** Many matches are better than one, but not many times better. */
export const saturated = (sum: number | undefined): number => Math.sqrt(Math.tanh(sum ?? 0));
