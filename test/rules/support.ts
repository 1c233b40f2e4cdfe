import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isRuleEntry } from '../../src/engine/rules/paths';
import { RuleBook, type RuleRequest } from '../../src/engine/rules/rule-book';
import { Redactor } from '../../src/engine/secrets/redactor';
import { placeIn, Roots } from '../../src/engine/workspace/roots';
import { tempFolder, type Files } from '../support/folders';

/** The real redactor, with a policy that closes env files and whatever `closed` holds at the time. */
export function gateWith(closed: string[] = []) {
  const redactor = new Redactor();
  return {
    whyClosed: (path: string) =>
      ['.env', ...closed].some((end) => path.endsWith(end)) ? 'closed by policy' : undefined,
    redact: redactor.redact.bind(redactor),
  };
}

function entriesBelow(root, folder = '') {
  return readdirSync(join(root.dir, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = folder + entry.name;
    if (isRuleEntry(path)) return [placeIn(root, path)];
    return entry.isDirectory() ? entriesBelow(root, `${path}/`) : [];
  });
}

/** A book over `files`. Paths that start with `~/` lie in the user's folder, and with `/` in the system's. */
export function bookOver(files: Files, { roots = ['.'], closed = [] as string[], codePage = undefined } = {}) {
  const placed = Object.entries(files).map(([path, content]) => [
    path.startsWith('~/') ? `user/${path.slice(2)}` : path.startsWith('/') ? `system${path}` : `work/${path}`,
    content,
  ]);
  const top = tempFolder({ ...Object.fromEntries(placed), 'work/.keep': '' });
  const dir = join(top, 'work');
  const workspace = new Roots(roots.map((root) => join(dir, root)));
  const book = new RuleBook({
    roots: workspace,
    locations: { home: join(top, 'home'), models: join(top, 'models'), user: join(top, 'user') },
    gate: gateWith(closed),
    systemDirs: [join(top, 'system/devin'), join(top, 'system/windsurf')],
    codePage,
  });
  book.setEntries(workspace.list.flatMap((root) => entriesBelow(root)));
  const select = (request: Partial<RuleRequest> = {}) => book.select({ query: '', files: [], named: [], ...request });
  const sent = async (request: Partial<RuleRequest> = {}) =>
    (await select(request)).filter(({ applies }) => applies).map(({ text }) => text);
  return { top, dir, book, select, sent };
}

/** The decision on a workspace's only rule. */
export async function decide(path: string, content: string | Uint8Array, request: Partial<RuleRequest> = {}) {
  const decisions = await bookOver({ [path]: content }).select(request);
  if (decisions.length !== 1) throw new Error(`${decisions.length} rules were found.`);
  return decisions[0];
}

export const rule = (header: string, body = 'Body.') => `---\n${header}\n---\n${body}\n`;
