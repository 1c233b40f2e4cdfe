import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Engine } from '../engine/engine';
import { InputError } from '../engine/errors';
import { newRuleFile } from '../engine/rules/new-rule';
import { nameKey } from '../engine/rules/paths';
import { decodeInput } from '../engine/workspace/decode';
import type { ParamsOf, Reports, RequestName, ResultOf } from '../protocol/messages';
import type { Log } from './log';
import { editorPathOf } from './paths';

type RequestHandlers = {
  [Name in RequestName]: (
    engine: Engine,
    params: ParamsOf<Name>,
    signal: AbortSignal,
  ) => ResultOf<Name> | Promise<ResultOf<Name>>;
};

type ReportHandlers = { [Name in keyof Reports]: (engine: Engine, params: Reports[Name], log: Log) => void };

export const REQUEST_HANDLERS: RequestHandlers = {
  status: (engine) => engine.status(),
  rebuild: (engine) => engine.rebuild(),
  search: (engine, request, signal) => engine.search(request, signal),
  context: (engine, request, signal) => engine.context(request, signal),
  locate: ({ roots }, { path }) => editorPathOf(roots, path),

  async rules(engine) {
    const pinned = engine.pins.list().rules.map(nameKey);
    return (await engine.rules({})).map((rule) => ({
      ...rule,
      file: editorPathOf(engine.roots, rule.file),
      pinned: pinned.includes(nameKey(rule.name)),
    }));
  },
  pinRule: ({ pins }, { name, pinned }) => pins.set('rule', name, pinned),
  async createRule({ roots }, { dir, ...rule }) {
    const root = roots.locate(dir)?.root;
    if (!root) throw new InputError(`${dir} is not a folder of the workspace.`);
    const { file, text } = newRuleFile(root, rule);
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, text, { flag: 'wx' });
    return editorPathOf(roots, file);
  },
  pinnedFiles: ({ pins }) => pins.list().files,
  pinFile: (engine, { path, pinned }) => engine.pinFile(path, pinned),

  memories: ({ memories }) => memories.list(),
  addMemory: ({ memories }, { text, scope }) => memories.add(text, { scope, origin: 'editor' }),
  editMemory: ({ memories }, { id, text }) => memories.edit(id, text),
  pinMemory: ({ memories }, { id, pinned }) => memories.setPinned(id, pinned),
  removeMemory: ({ memories }, { id }) => memories.remove(id),
  exportMemories: ({ memories }) => memories.exportAll(),
  async importMemories({ memories, codePage }, { file }) {
    return memories.importAll(decodeInput(file, await readFile(file), codePage));
  },

  actions: ({ editor }) => editor.describe().toReversed(),
  clearActions: ({ editor }) => editor.clear(),
};

export const REPORT_HANDLERS: ReportHandlers = {
  openFiles: ({ editor }, { files }) => editor.setOpenFiles(files),
  action: ({ editor }, { action }) => editor.record(action),
  paused({ editor }, { paused }) {
    editor.paused = paused;
  },
  log: (_engine, { line }, log) => log.error(line),
};
