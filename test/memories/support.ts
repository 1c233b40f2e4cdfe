import { join } from 'node:path';
import { MemoryStore } from '../../src/engine/memories/memory-store';
import { workspaceDataDir } from '../../src/engine/storage/locations';
import { Roots } from '../../src/engine/workspace/roots';
import { gateWith } from '../rules/support';
import { tempFolder } from '../support/folders';

export function storeAt(home: string, dirs: string[], known: string[] = []) {
  const locations = { home, models: home, user: home };
  const has = (name: string) => known.includes(name);
  const references = { hasFile: has, hasSymbol: has };
  const store = new MemoryStore({ roots: new Roots(dirs), locations, gate: gateWith(), references });
  const add = async (text: string, options = {}) => (await store.add(text, { origin: 'cli', ...options })).memory;
  const texts = () => store.list().map(({ text }) => text);
  return { store, add, texts, home, dir: dirs[0], file: join(workspaceDataDir(locations, dirs[0]), 'memories.json') };
}

/** An empty store, for a workspace whose files and symbols are `known`. */
export const newStore = (known: string[] = []) => storeAt(tempFolder(), [tempFolder()], known);

export const exportOf = (texts: string[]) => JSON.stringify({ memories: texts.map((text) => ({ text })) });
