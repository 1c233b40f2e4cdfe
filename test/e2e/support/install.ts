import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { codeServer, installCodeServer } from '../../../scripts/lib/code-server.mjs';
import { run } from '../../../scripts/lib/run.mjs';
import { buildVsix } from '../../../scripts/lib/vsix.mjs';

declare module 'vitest' {
  interface ProvidedContext {
    extensionsDir: string;
  }
}

/** Packages the extension and installs it, far from the checkout's node_modules, for every window to use. */
export default async function install(project) {
  installCodeServer();
  const vsix = await buildVsix();
  const home = mkdtempSync(join(tmpdir(), 'flowctx-extensions-'));
  const extensionsDir = join(home, 'extensions');
  run(codeServer.node, [codeServer.entry, '--extensions-dir', extensionsDir, '--install-extension', vsix], {
    env: { PATH: process.env.PATH, HOME: home, EXTENSIONS_GALLERY: '{}' },
  });
  project.provide('extensionsDir', extensionsDir);
  return () => rmSync(home, { recursive: true, force: true });
}
