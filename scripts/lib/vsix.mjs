import { createVSIX } from '@vscode/vsce';
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readJson } from './dependencies.mjs';
import { thirdPartyNotices } from './notices.mjs';
import { node, ROOT, SetupError } from './run.mjs';

const { platform, arch } = process;
const isMusl = platform === 'linux' && !process.report.getReport().header.glibcVersionRuntime;
const ABI = { linux: isMusl ? '-musl' : '-gnu', win32: '-msvc' }[platform] ?? '';

/** What cannot be bundled: the native packages with their loaders, and the parts of each that run here. */
const UNBUNDLED = {
  'hnswlib-node': ['lib/index.js', 'build/Release/addon.node'],
  bindings: ['bindings.js'],
  'file-uri-to-path': ['index.js'],
  libsql: ['index.js', 'auth.js', 'sqlite-error.js'],
  [`@libsql/${platform}-${arch}${ABI}`]: ['index.node'],
  '@neon-rs/load': ['dist'],
  'detect-libc': ['lib'],
  'onnxruntime-node': ['dist', `bin/napi-v6/${platform}/${arch}`],
  'onnxruntime-common': ['dist'],
};

/** Builds the extension for this platform, and gives the path of the .vsix. */
export async function buildVsix() {
  node(['esbuild.config.mjs']);
  const manifest = readJson(join(ROOT, 'package.json'));
  const target = `${isMusl ? 'alpine' : platform}-${arch}`;
  const packagePath = join(ROOT, `${manifest.name}-${target}.vsix`);
  const cwd = mkdtempSync(join(tmpdir(), 'flowctx-vsix-'));
  try {
    stage(cwd, manifest);
    const unpublished = { allowMissingRepository: true, rewriteRelativeLinks: false };
    await createVSIX({ cwd, packagePath, target, dependencies: false, ...unpublished });
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
  return packagePath;
}

function stage(folder, manifest) {
  const own = ['dist', 'LICENSE', 'media', ...['README.md'].filter((file) => existsSync(join(ROOT, file)))];
  copyParts(ROOT, folder, own);
  for (const [name, parts] of Object.entries(UNBUNDLED)) {
    copyParts(packageFolder(name), join(folder, 'dist/node_modules', name), ['package.json', ...parts]);
  }
  const notices = thirdPartyNotices(Object.keys(UNBUNDLED).map(packageFolder));
  writeFileSync(join(folder, 'dist/third-party-notices.txt'), notices);
  const forBuilding = { scripts: undefined, dependencies: undefined, devDependencies: undefined, overrides: undefined };
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ ...manifest, ...forBuilding, files: own }, null, 2));
}

/** A native package's own copy of a loader outranks the shared one. */
function packageFolder(name) {
  const parents = [...Object.keys(UNBUNDLED).map((parent) => join(ROOT, 'node_modules', parent)), ROOT];
  const folder = parents.map((parent) => join(parent, 'node_modules', name)).find(existsSync);
  if (!folder) throw new SetupError(`${name} is not installed. Is ${platform}-${arch} a supported platform?`);
  return folder;
}

function copyParts(from, to, parts) {
  const filter = (file) => !/\.(map|d\.ts)$/.test(file);
  for (const part of parts) cpSync(join(from, part), join(to, part), { recursive: true, dereference: true, filter });
}
