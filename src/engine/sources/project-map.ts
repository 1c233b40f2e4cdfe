import type { CodeIndex, IndexedFile } from '../index/code-index';
import type { Texts } from '../index/texts';
import type { Note, Offer } from '../prompt/offers';
import { oneLine } from '../prompt/render';
import { nameOf } from '../workspace/file-kinds';
import { fileOffers } from './file-offers';
import type { SourceRequest } from './source';

const MANIFEST =
  /^(package\.json|pyproject\.toml|setup\.py|cargo\.toml|go\.mod|pom\.xml|composer\.json|cmakelists\.txt|\w+\.gemspec)$/i;
const ENTRY_NAME = /^(main|__main__|program|cli|app|server|manage|index|lib|__init__|extension)\.\w+$/i;
/** Shares of the budget. */
const SHARE = { map: 0.15, readme: 0.06, manifest: 0.04, entry: 0.04 };
const CHARACTERS_PER_TOKEN = 3.5;

const depthOf = (path: string): number => path.split('/').length;

/** For `@codebase`: a map of the project, the start of its README, its manifest and where it starts. */
export function projectOffers(index: CodeIndex, texts: Texts, request: SourceRequest): Offer[] {
  const files = [...index.files.values()].sort(
    (a, b) => depthOf(a.path) - depthOf(b.path) || (a.path < b.path ? -1 : 1),
  );
  const atTop = files.filter(({ place }) => !place.relative.includes('/'));
  const entries = entryPoints(files);
  const wanted: [IndexedFile | undefined, number, string][] = [
    [atTop.find(({ path }) => /^readme\b/i.test(nameOf(path))), SHARE.readme, 'describes the project'],
    [atTop.find(({ path }) => MANIFEST.test(nameOf(path))), SHARE.manifest, "the project's manifest"],
    ...entries.slice(0, 2).map((file): [IndexedFile, number, string] => [file, SHARE.entry, 'a likely entry point']),
  ];
  const excerpts = wanted.flatMap(([indexed, share, why]) => {
    const file = indexed && texts.ofIndexed(indexed);
    const part = share * request.budget;
    const claim = {
      source: 'retrieval',
      tier: 'mention',
      value: 0.3,
      reason: `@codebase: ${why}`,
      whole: part,
      part,
    } as const;
    return file ? fileOffers(file, { ...claim, focus: [{ startLine: 1, endLine: 30 }] }, request) : [];
  });
  const starts =
    entries.length > 0 ? `Likely entry points: ${entries.map(({ path }) => oneLine(path)).join(', ')}\n` : '';
  return [folderMap(index, '', request.budget, starts), ...excerpts];
}

function entryPoints(files: IndexedFile[]): IndexedFile[] {
  const hasMain = (file: IndexedFile) =>
    file.definitions.some(({ name, kind }) => kind === 'function' && /^main$/i.test(name));
  const strength = (file: IndexedFile) =>
    2 * Number(hasMain(file)) +
    Number(/^(main|__main__|program|cli)\./i.test(nameOf(file.path))) +
    2 * Number(ENTRY_NAME.test(nameOf(file.path)));
  return files
    .filter(
      (file) => file.role === 'source' && !/(^|\/)(scripts?|tools?|\.\w+)\//.test(file.path) && strength(file) > 0,
    )
    .map((file) => ({ file, rank: depthOf(file.path) - strength(file) }))
    .sort((a, b) => a.rank - b.rank)
    .slice(0, 5)
    .map(({ file }) => file);
}

/** The folders below `top` with their main files and, where there is room, what those define. */
export function folderMap(index: CodeIndex, top: string, budget: number, preface = ''): Note {
  const files = [...index.files.values()].filter(({ path }) => path.startsWith(top));
  const room = SHARE.map * budget * CHARACTERS_PER_TOKEN;
  const levels = [
    [Infinity, Infinity, 5],
    [Infinity, Infinity, 0],
    [4, 10, 0],
    [3, 6, 0],
    [2, 6, 0],
    [2, 3, 0],
    [1, 8, 0],
    [1, 2, 0],
  ] as const;
  let lines: string[] = [];
  for (const [depth, shownFiles, shownNames] of levels) {
    if (shownFiles === Infinity && files.length * 10 > room) continue;
    lines = [...groupByFolder(files, depthOf(top) - 1 + depth)].map(([folder, inside]) =>
      folderLine(folder, inside, shownFiles, shownNames),
    );
    if (lines.join('\n').length <= room) break;
  }
  const title = top ? `Map of ${oneLine(top)}` : 'Map of the project';
  const text = `## ${title} (${files.length} indexed files)\n${preface}${lines.sort().join('\n')}`;
  const reason = top ? `mentioned as @${top}` : 'mentioned as @codebase';
  return { source: 'mention', tier: 'mention', value: 1, title, reason, mayCut: true, forms: () => [text] };
}

function groupByFolder(files: IndexedFile[], depth: number): Map<string, IndexedFile[]> {
  const groups = new Map<string, IndexedFile[]>();
  for (const file of files) {
    const folder = file.path
      .split('/')
      .slice(0, -1)
      .slice(0, depth)
      .map((name) => `${name}/`)
      .join('');
    const group = groups.get(folder) ?? [];
    groups.set(folder, group);
    group.push(file);
  }
  return groups;
}

function folderLine(folder: string, files: IndexedFile[], shownFiles: number, shownNames: number): string {
  const weight = (file: IndexedFile) => file.length * (file.role === 'source' ? 10 : 1);
  const main = files.sort((a, b) => weight(b) - weight(a) || (a.path < b.path ? -1 : 1)).slice(0, shownFiles);
  const described = main.map(({ path, definitions }) => {
    const names = definitions.filter(
      ({ kind, parent }) =>
        (kind === 'type' || kind === 'function') && (definitions[parent]?.kind ?? 'module') === 'module',
    );
    const shown = [...new Set(names.map(({ name }) => name))].slice(0, shownNames);
    return path.slice(folder.length) + (shown.length > 0 ? ` (${shown.join(', ')})` : '');
  });
  const more = files.length > main.length ? `, and ${files.length - main.length} more` : '';
  return oneLine(`- ${folder || './'}: ${described.join(', ')}${more}`);
}
