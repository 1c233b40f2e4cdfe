import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readJson } from './dependencies.mjs';
import { ROOT } from './run.mjs';

/** Packages that reach `dist` as copied files, or in the minified bundle, where no comment names them. */
const UNMARKED = [
  '@repomix/tree-sitter-wasms',
  '@vscode/tree-sitter-wasm',
  'vscode-languageclient',
  ...['balanced-match', 'brace-expansion', 'minimatch', 'semver'],
];

/** The licences of the shipped packages: those named, and those that esbuild's comments show in the bundles. */
export function thirdPartyNotices(unbundledFolders) {
  const dist = join(ROOT, 'dist');
  const bundled = readdirSync(dist)
    .filter((name) => name.endsWith('.js'))
    .flatMap((name) => [
      ...readFileSync(join(dist, name), 'utf8').matchAll(/^\/\/ (\S*node_modules\/(@[^/]+\/)?[^/]+)\//gm),
    ])
    .map(([, folder]) => join(ROOT, folder));
  const folders = [...bundled, ...unbundledFolders, ...UNMARKED.map((name) => join(ROOT, 'node_modules', name))];
  const notices = [...new Set(folders)].filter((folder) => existsSync(join(folder, 'package.json'))).map(noticeOf);
  return [...new Set(notices)].sort().join(`\n\n${'-'.repeat(80)}\n\n`);
}

function noticeOf(folder) {
  const { name, version, license } = readJson(join(folder, 'package.json'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  return [`${name} ${version}${license ? ` (${license})` : ''}`, ...texts].join('\n\n');
}
