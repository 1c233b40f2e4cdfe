export interface TermSource {
  terms: Uint32Array;
  /** The number of its first chunk in the whole index. */
  firstChunk: number;
}

/**
 * An immutable inverted index: postings grouped by the top bits of their term's hash. A counting sort builds it from
 * the files' own term lists in two passes, which is quicker than reading a stored one would be.
 */
export class Segment {
  private readonly shift: number;
  private readonly starts: Uint32Array;
  private readonly postings: Uint32Array;

  constructor(sources: readonly TermSource[]) {
    const size = sources.reduce((sum, { terms }) => sum + terms.length, 0);
    const bits = Math.min(16, Math.max(4, Math.ceil(Math.log2(size + 1)) - 5));
    const shift = 32 - bits;
    const starts = new Uint32Array(2 ** bits + 1);
    for (const { terms } of sources) tally(terms, shift, starts);
    for (let bucket = 1; bucket < starts.length; bucket++)
      starts[bucket] = (starts[bucket] ?? 0) + (starts[bucket - 1] ?? 0);
    const postings = new Uint32Array(size);
    const next = starts.slice();
    for (const source of sources) place(source, shift, next, postings);
    [this.shift, this.starts, this.postings] = [shift, starts, postings];
  }

  /** Appends a term's postings (chunk number times 256, plus count) to `into`, in the order of the sources. */
  collect(hash: number, isLive: Uint8Array, into: number[]): void {
    const { postings } = this;
    const bucket = hash >>> this.shift;
    for (let at = this.starts[bucket] ?? 0, end = this.starts[bucket + 1] ?? 0; at < end; at += 2) {
      const posting = postings[at + 1] ?? 0;
      if (postings[at] === hash && isLive[posting >>> 8]) into.push(posting);
    }
  }
}

function tally(terms: Uint32Array, shift: number, sizes: Uint32Array): void {
  for (let i = 0; i < terms.length; i += 2) {
    const slot = ((terms[i] ?? 0) >>> shift) + 1;
    sizes[slot] = (sizes[slot] ?? 0) + 2;
  }
}

function place({ terms, firstChunk }: TermSource, shift: number, next: Uint32Array, postings: Uint32Array): void {
  for (let i = 0; i < terms.length; i += 2) {
    const hash = terms[i] ?? 0;
    const at = next[hash >>> shift] ?? 0;
    next[hash >>> shift] = at + 2;
    postings[at] = hash;
    postings[at + 1] = (terms[i + 1] ?? 0) + firstChunk * 256;
  }
}
