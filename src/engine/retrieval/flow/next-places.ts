import type { LineRange } from '../../../protocol/context';
import type { CodeIndex, IndexedFile } from '../../index/code-index';
import { windowsOf } from '../../index/spans';
import type { FileText, Texts } from '../../index/texts';
import { bestFiles } from '../best';
import { Evidence } from '../evidence';
import { cluesFrom } from './clues';
import { fileDescriber, type Asked, type FileDescriber, type FileFeatures } from './file-features';
import type { History } from './history';
import { CHUNK_WEIGHTS, FILE_WEIGHTS, logit, PIECE_WEIGHTS, softmax } from './model';
import { describeChunks, pieceDescriber, type PieceDescriber } from './piece-features';
import { reasonFor } from './reasons';
import type { Spot } from './spots';
import { Traces } from './traces';

export interface Lead {
  file: FileText;
  range: LineRange;
  /** The chance that the work leads here. */
  chance: number;
  reason: string;
}

/** For the usual budget. Fewer are quicker, and find less. */
const CONSIDERED = { described: 300, files: 24, chunks: 150 };
const WINDOW = { lines: 8, longest: 11 };

/** Predicts which other places the current work leads to: first the files, then their chunks, then the lines. */
export class NextPlaces {
  readonly traces: Traces;
  readonly files: FileDescriber;
  readonly describePiece: PieceDescriber;

  constructor(
    private readonly spots: Spot[],
    private readonly index: CodeIndex,
    private readonly texts: Texts,
    history: History,
    readonly asked: Asked | undefined,
  ) {
    const clues = cluesFrom(spots);
    this.traces = new Traces(new Evidence(index), clues);
    this.files = fileDescriber(spots, this.traces, history, asked, texts);
    this.describePiece = pieceDescriber(spots, clues, this.traces, asked);
  }

  /** `breadth` is 1 for the usual budget. */
  leads(breadth: number): Lead[] {
    const chunks = this.likelyFiles(Math.ceil(CONSIDERED.files * breadth)).flatMap(({ file, features, chance }) => {
      const described = describeChunks(file, this.traces, this.asked);
      const shares = softmax(described.map((one) => logit(CHUNK_WEIGHTS, one)));
      return file.chunks.map((chunk, i) => ({
        file,
        chunk,
        chance: chance * (shares[i] ?? 0),
        explain: () => described[i] && reasonFor(features, described[i], file.firstChunk + i, this.traces),
      }));
    });
    const chosen = chunks
      .sort((a, b) => b.chance - a.chance)
      .slice(0, CONSIDERED.chunks * breadth)
      .flatMap((one) => {
        // In a small project some file is always the likeliest, however little speaks for it.
        const reason = one.explain();
        return reason ? [{ ...one, reason }] : [];
      });
    return [...new Set(chosen.map(({ file }) => file))].flatMap((indexed) => {
      const file = this.texts.ofIndexed(indexed);
      if (!file) return [];
      const own = chosen.filter((one) => one.file === indexed);
      const pieces = own.flatMap(({ chunk, reason, chance }) => {
        return piecesIn(file, chunk).map((range) => ({
          range,
          reason,
          logit: Math.log(chance) + logit(PIECE_WEIGHTS, this.describePiece(indexed, file.lines, range, chunk)),
        }));
      });
      const total = own.reduce((sum, { chance }) => sum + chance, 0);
      const shares = softmax(pieces.map((piece) => piece.logit));
      return pieces.map(({ range, reason }, i) => ({ file, range, reason, chance: total * (shares[i] ?? 0) }));
    });
  }

  private likelyFiles(most: number): { file: IndexedFile; features: FileFeatures; chance: number }[] {
    const visited = new Set(this.spots.map(({ path }) => path));
    const promising = bestFiles([...this.index.files.values()], CONSIDERED.described, (file) =>
      file.chunks.length === 0 || visited.has(file.path) ? 0 : this.files.promise(file),
    ).map(({ file }) => ({ file, features: this.files.describe(file) }));
    const chances = softmax(promising.map(({ features }) => logit(FILE_WEIGHTS, features)));
    return promising
      .map((one, i) => ({ ...one, chance: chances[i] ?? 0 }))
      .sort((a, b) => b.chance - a.chance)
      .slice(0, most);
  }
}

/** Each piece takes in the blank line after it, where new code would go. */
export function piecesIn({ lines }: FileText, chunk: LineRange): LineRange[] {
  return windowsOf(chunk, lines, WINDOW.lines, WINDOW.longest).map(({ startLine, endLine }) => ({
    startLine,
    endLine: endLine + Number(lines[endLine]?.trim() === ''),
  }));
}
