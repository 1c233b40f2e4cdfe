import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { AddedMemory, ImportedMemories, Memory, MemoryScope, MemoryView } from '../../protocol/memories';
import { InputError, messageOf } from '../errors';
import { globalDataDir, workspaceDataDir, type Locations } from '../storage/locations';
import { UserFile } from '../storage/user-file';
import { normalizeText } from '../workspace/decode';
import type { Gate, Redacted } from '../workspace/gate';
import type { Roots } from '../workspace/roots';
import { Gist } from './duplicates';
import { exportText, MEMORY_FORMAT, parseExport, type MemoryDocument, type StoredMemory } from './format';
import { Note } from './note';
import { matchNotes, type NoteRequest } from './relevance';

const LONGEST_MEMORY = 4000;
const MOST_MEMORIES = 5000;
const MOST_RECALLED = 12;

export interface MemoryStoreOptions {
  roots: Roots;
  locations: Locations;
  gate: Gate;
  references: {
    /** Whether a workspace file has this path, or a path that ends in it. */
    hasFile(path: string): boolean;
    hasSymbol(name: string): boolean;
  };
}

export interface RecalledMemory {
  memory: MemoryView;
  score: number;
  reason: string;
}

interface Shelf {
  scope: MemoryScope;
  file: UserFile<MemoryDocument>;
}

/** The memories of each root and the global ones. Every call sees what other processes have written. */
export class MemoryStore {
  private readonly shelves: Shelf[];
  private readonly notesOf = new WeakMap<MemoryDocument, Note[]>();

  constructor(private readonly options: MemoryStoreOptions) {
    const { roots, locations } = options;
    const shelf = (scope: MemoryScope, dir: string) => ({
      scope,
      file: new UserFile(join(dir, 'memories.json'), MEMORY_FORMAT),
    });
    this.shelves = [
      ...roots.list.map((root) => shelf('workspace', workspaceDataDir(locations, root.dir))),
      shelf('global', globalDataDir(locations)),
    ];
  }

  /** Resolves once the memory is on the disk. Among several roots, the first keeps it. */
  async add(text: string, options: { scope?: MemoryScope; origin: string; pinned?: boolean }): Promise<AddedMemory> {
    const { scope = 'workspace', origin, pinned = false } = options;
    const { text: clean, count: redactions } = this.admit(text);
    const now = new Date().toISOString();
    const gist = new Gist(clean);
    return this.shelfFor(scope).file.update(({ memories }) => {
      const twin = memories.find((memory) => gist.isSameAs(new Gist(memory.text)));
      const stored = twin
        ? Object.assign(twin, { text: clean, updatedAt: now, pinned: pinned || twin.pinned })
        : append(memories, { id: newId(), text: clean, origin, createdAt: now, updatedAt: now, pinned });
      return { memory: this.memoryFrom(stored, scope), merged: twin !== undefined, redactions };
    });
  }

  /** Those of the workspace, then the global ones, each oldest first. */
  list(): MemoryView[] {
    return this.notes().map((note) => this.viewOf(note));
  }

  /** Whether stale flags depend on the index. */
  namesCode(): boolean {
    return this.notes().some(({ references }) => references.length > 0);
  }

  /** A memory that comes to say the same as another takes that one's place. */
  async edit(id: string, text: string): Promise<Memory> {
    const clean = this.admit(text).text;
    const gist = new Gist(clean);
    return this.change(id, (memory, document) => {
      const twins = document.memories.filter((other) => other !== memory && gist.isSameAs(new Gist(other.text)));
      const pinned = [memory, ...twins].some((one) => one.pinned);
      Object.assign(memory, { text: clean, updatedAt: new Date().toISOString(), pinned });
      document.memories = document.memories.filter((other) => !twins.includes(other));
    });
  }

  setPinned(id: string, pinned: boolean): Promise<Memory> {
    return this.change(id, (memory) => {
      memory.pinned = pinned;
    });
  }

  remove(id: string): Promise<Memory> {
    return this.change(id, (memory, document) => {
      document.memories = document.memories.filter((other) => other !== memory);
    });
  }

  /** A JSON document for `importAll`. */
  exportAll(): string {
    return exportText(this.notes().map(({ stored, scope }) => this.memoryFrom(stored, scope)));
  }

  /** Adds what is not known yet, and never changes the text of a memory that is. All of the file is checked first. */
  async importAll(text: string): Promise<ImportedMemories> {
    const now = new Date().toISOString();
    const result = { added: 0, merged: 0, redactions: 0 };
    const incoming = parseExport(text).map((entry, i) => {
      const { text: clean, count } = this.admitImported(entry.text, i);
      result.redactions += count;
      const createdAt = entry.createdAt ?? now;
      const [origin, updatedAt, pinned] = [
        entry.origin ?? 'import',
        entry.updatedAt ?? createdAt,
        entry.pinned ?? false,
      ];
      const stored = { id: entry.id ?? '', text: clean, origin, createdAt, updatedAt, pinned };
      return new Note(stored, entry.scope ?? 'workspace');
    });
    const ids = new Set(this.notes().map(({ stored }) => stored.id));
    for (const scope of new Set(incoming.map((note) => note.scope))) {
      await this.shelfFor(scope).file.update(({ memories }) => {
        const known = memories.map((memory) => new Note(memory, scope));
        for (const note of incoming.filter((one) => one.scope === scope)) {
          const { stored } = note;
          const twin = known.find(({ gist }) => gist.isSameAs(note.gist));
          result[twin ? 'merged' : 'added']++;
          if (twin) {
            twin.stored.pinned ||= stored.pinned;
            continue;
          }
          if (ids.has(stored.id) || !/^[\da-f]{8}$/.test(stored.id)) stored.id = newId();
          ids.add(append(memories, stored).id);
          known.push(note);
        }
      });
    }
    return result;
  }

  /** The pinned memories, then those that bear on the request, best first. */
  async recall(request: NoteRequest): Promise<RecalledMemory[]> {
    const notes = this.notes();
    // Newest first, which settles ties.
    const matches = await matchNotes(notes.filter(({ stored }) => !stored.pinned).reverse(), request);
    const pinnedScore = (matches[0]?.score ?? 0) + 1;
    const chosen = [
      ...notes.filter(({ stored }) => stored.pinned).map((note) => ({ note, score: pinnedScore, reason: 'pinned' })),
      ...matches.slice(0, MOST_RECALLED),
    ];
    return chosen
      .filter(({ note }, i) => !chosen.slice(0, i).some((earlier) => earlier.note.gist.isSameAs(note.gist)))
      .map(({ note, score, reason }) => ({ memory: this.viewOf(note), score, reason }));
  }

  private notes(): Note[] {
    return this.shelves.flatMap(({ scope, file }) => {
      const document = file.read();
      const notes = this.notesOf.get(document) ?? document.memories.map((memory) => new Note(memory, scope));
      this.notesOf.set(document, notes);
      return notes;
    });
  }

  private shelfFor(scope: MemoryScope): Shelf {
    const shelf = this.shelves.find((one) => one.scope === scope);
    if (!shelf) throw new InputError(`There is nowhere to keep a ${scope} memory. Open a folder, or make it global.`);
    return shelf;
  }

  private async change(id: string, apply: (memory: StoredMemory, document: MemoryDocument) => void): Promise<Memory> {
    const isIt = (memory: StoredMemory) => memory.id.toLowerCase() === id.trim().toLowerCase();
    const unknown = new InputError(`There is no memory with the id "${id}".`);
    const shelf = this.shelves.find(({ file }) => file.read().memories.some(isIt));
    if (!shelf) throw unknown;
    return shelf.file.update((document) => {
      const memory = document.memories.find(isIt);
      if (!memory) throw unknown;
      apply(memory, document);
      return this.memoryFrom(memory, shelf.scope);
    });
  }

  private admit(text: string): Redacted {
    // Colour codes in pasted terminal text would keep a secret from being recognised.
    const trimmed = normalizeText(stripVTControlCharacters(text)).replaceAll('\0', '').trim();
    if (!trimmed) throw new InputError('A memory needs some text.');
    if (trimmed.length > LONGEST_MEMORY) {
      throw new InputError(
        `A memory can have ${LONGEST_MEMORY} characters, and this has ${trimmed.length}. Make it a rule instead.`,
      );
    }
    return this.options.gate.redact(trimmed, 'prose');
  }

  private admitImported(text: string, position: number): Redacted {
    try {
      return this.admit(text);
    } catch (error) {
      throw new InputError(`Memory ${position + 1} of the file: ${messageOf(error)} Nothing was imported.`);
    }
  }

  /** Redacts again, since the file may have been edited by hand. */
  private memoryFrom({ id, text, origin, createdAt, updatedAt, pinned }: StoredMemory, scope: MemoryScope): Memory {
    return { id, text: this.options.gate.redact(text, 'prose').text, scope, origin, createdAt, updatedAt, pinned };
  }

  private viewOf(note: Note): MemoryView {
    const { roots, references } = this.options;
    // A git-ignored file is not in the index, yet it exists.
    const hasFile = (path: string) =>
      references.hasFile(path) || roots.list.some(({ dir }) => existsSync(join(dir, path)));
    const stale = note.references
      .filter(({ kind, name }) => !(kind === 'file' ? hasFile(name) : references.hasSymbol(name)))
      .map(({ name }) => name);
    return { ...this.memoryFrom(note.stored, note.scope), stale };
  }
}

const newId = () => randomBytes(4).toString('hex');

function append(memories: StoredMemory[], memory: StoredMemory): StoredMemory {
  if (memories.length >= MOST_MEMORIES) {
    throw new InputError(`There is room for ${MOST_MEMORIES} memories in each scope. Remove some first.`);
  }
  memories.push(memory);
  return memory;
}
