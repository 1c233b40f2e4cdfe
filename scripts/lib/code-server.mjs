import envPaths from 'env-paths';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { localHeaders, npm, run, SetupError } from './run.mjs';

const CODE_SERVER_VERSION = '4.139.1';
/** The Node that this VS Code is made for, whichever Node runs the tests. */
const NODE_VERSION = '24.21.0';

const HOME = join(envPaths('flow-context', { suffix: '' }).cache, `code-server-${CODE_SERVER_VERSION}`);
const COMPLETE = join(HOME, 'complete');

/** How to start code-server, which is VS Code's workbench served to a browser. */
export const codeServer = { node: join(HOME, 'node/bin/node'), entry: join(HOME, 'server/out/node/entry.js') };

export function installCodeServer() {
  if (existsSync(COMPLETE)) return;
  if (process.platform !== 'linux') throw new SetupError('The end-to-end tests run on Linux, which includes WSL.');
  console.error(`Installing code-server ${CODE_SERVER_VERSION} into ${HOME} (about 800 MB, once).`);
  rmSync(HOME, { recursive: true, force: true });
  unpack(`node-linux-${process.arch}@${NODE_VERSION}`, 'node');
  const server = unpack(`code-server@${CODE_SERVER_VERSION}`, 'server');
  const workbench = join(server, 'lib/vscode');
  // It would start by itself and look for the network.
  rmSync(join(workbench, 'extensions/copilot'), { recursive: true, force: true });

  const PATH = dirname(codeServer.node) + delimiter + process.env.PATH;
  const env = { ...process.env, ...localHeaders(codeServer.node), PATH, JOBS: 'max' };
  for (const cwd of [server, workbench, join(workbench, 'extensions')]) {
    npm(['install', '--omit=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], { cwd, env });
  }
  npm(['rebuild', '@vscode/spdlog', '@vscode/native-watchdog', '--ignore-scripts=false'], { cwd: workbench, env });
  writeFileSync(COMPLETE, '');
}

function unpack(spec, name) {
  const cwd = join(HOME, name);
  mkdirSync(cwd, { recursive: true });
  npm(['pack', spec, '--loglevel=error'], { cwd });
  const [archive] = readdirSync(cwd);
  run('tar', ['-xzf', archive, '--strip-components=1', '--no-same-owner'], { cwd });
  rmSync(join(cwd, archive));
  return cwd;
}
