import { setImmediate as nextTurn } from 'node:timers/promises';
import type { SearchHit, SearchMode } from '../../protocol/search';
import type { CodeIndex } from '../index/code-index';
import type { Texts } from '../index/texts';
import { qualifiedName } from '../index/types';
import type { VectorHit, Vectors } from '../vectors/types';
import { Evidence } from './evidence';
import { findDefinitions, findPhrases, findPlaces } from './exact-signals';
import { findPriors, findSpread, findTested } from './file-signals';
import type { History, HistoryReader } from './flow/history';
import { LineMatcher } from './line-matcher';
import { discountForMissing, findMeaning, NEIGHBOURS, promptly } from './meaning-signals';
import type { Query } from './query';
import { rank, type RankedChunk } from './ranking';
import { WEIGHTS, type Weights } from './weights';
import { findTitle, findWords } from './word-signals';

const PREVIEW_LENGTH = 200;

export interface Retrieval {
  chunks: RankedChunk[];
  evidence: Evidence;
}

/** What a search has to wait for. */
export interface Consulted {
  /** Undefined when the model was not asked, or there is none. */
  neighbours?: VectorHit[];
  history?: History;
}

/** Runs a question's searches and fuses them. */
export class Retriever {
  constructor(
    private readonly index: CodeIndex,
    private readonly texts: Texts,
    private readonly vectors: Vectors,
    private readonly history: HistoryReader,
    private readonly weights: Weights = WEIGHTS,
  ) {}

  /** Searches the words while the vector process works out the meaning. */
  async find(
    query: Query,
    k: number,
    mode: SearchMode,
    signal?: AbortSignal,
  ): Promise<Retrieval & { history: History; usedModel: boolean }> {
    const wordsMeanwhile = async () => {
      const history = await this.history.get();
      await nextTurn();
      return { history, early: this.gather(query, { history }, mode) };
    };
    const [neighbours, { history, early }] = await Promise.all([
      this.neighboursOf(query, mode, signal),
      wordsMeanwhile(),
    ]);
    const evidence = early.view === this.index.view() ? early : this.gather(query, { history }, mode);
    if (neighbours) this.addMeaning(evidence, neighbours, mode);
    return { chunks: rank(evidence, query, this.weights, k), evidence, history, usedModel: neighbours !== undefined };
  }

  /** The same without waiting, from what has been consulted already. */
  retrieve(query: Query, consulted: Consulted, k: number): Retrieval {
    const evidence = this.gather(query, consulted, 'hybrid');
    return { chunks: rank(evidence, query, this.weights, k), evidence };
  }

  async neighboursOf(query: Query, mode: SearchMode, signal?: AbortSignal): Promise<VectorHit[] | undefined> {
    const needsModel = mode === 'semantic' || (mode === 'hybrid' && !this.isDefinedName(query));
    return needsModel ? this.vectors.nearest(query.meaning, NEIGHBOURS, promptly(signal)) : undefined;
  }

  gather(query: Query, { neighbours, history }: Consulted, mode: SearchMode): Evidence {
    const evidence = new Evidence(this.index);
    if (mode !== 'semantic') {
      findWords(evidence, query);
      if (query.titleTerms) findTitle(evidence, query.titleTerms);
      findDefinitions(evidence, query);
      findPlaces(evidence, query);
      findPhrases(evidence, query, this.texts);
      findSpread(evidence, 'words', 'wordSpread');
      findTested(evidence);
      findPriors(evidence, history);
    }
    if (neighbours) this.addMeaning(evidence, neighbours, mode);
    return evidence;
  }

  private addMeaning(evidence: Evidence, neighbours: VectorHit[], mode: SearchMode): void {
    findMeaning(evidence, neighbours);
    if (mode === 'semantic') return;
    findSpread(evidence, 'meaning', 'meaningSpread');
    if (this.vectors.status().pending > 0) discountForMissing(evidence, this.vectors);
  }

  /** Whoever types a name that exists wants that very thing, and similar things only rank it worse. */
  private isDefinedName({ shape, names }: Query): boolean {
    const view = this.index.view();
    return (
      shape === 'symbol' && names.size > 0 && [...names.keys()].every((key) => view.postings('defines', key).length > 0)
    );
  }

  hitsOf({ chunks, evidence }: Retrieval): SearchHit[] {
    const matcher = new LineMatcher(evidence.termValues);
    return chunks.flatMap(({ file, chunk, score, reason, exactLine }) => {
      const lines = this.texts.ofIndexed(file)?.lines;
      if (!lines) return [];
      const { startLine, endLine, definition } = chunk;
      const head = file.definitions[definition]?.line ?? 0;
      const line = exactLine ?? (head >= startLine && head <= endLine ? head : matcher.bestLine(lines, chunk));
      const symbol = qualifiedName(file.definitions, definition);
      const preview = (lines[line - 1] ?? '').trim().slice(0, PREVIEW_LENGTH);
      return [
        { path: file.path, startLine, endLine, score: Number(score.toPrecision(4)), symbol, reason, line, preview },
      ];
    });
  }
}
