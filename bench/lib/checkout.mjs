import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** A scratch folder that shows any commit of a clone. It has no branches, so its history ends at that commit. */
export class Checkout {
  /** `clones` holds `owner+name` or `name`, bare or not, there or in a folder `repo` inside. */
  constructor(clones, github, dir) {
    const names = [github.replace('/', '+'), github.split('/').at(-1)];
    const clone = names.flatMap((name) => [resolve(clones, name, 'repo'), resolve(clones, name)]).find(existsSync);
    if (!clone) throw new Error(`${clones} has no clone of ${github}.`);
    this.dir = resolve(dir);
    mkdirSync(this.dir, { recursive: true });
    this.git('init', '--quiet');
    const objects = existsSync(join(clone, '.git')) ? join(clone, '.git', 'objects') : join(clone, 'objects');
    writeFileSync(join(this.dir, '.git', 'objects', 'info', 'alternates'), objects);
  }

  git(...args) {
    return execFileSync('git', args, { cwd: this.dir, encoding: 'utf8', maxBuffer: Infinity, stdio: 'pipe' });
  }

  show(commit) {
    this.git('update-ref', '--no-deref', 'HEAD', commit);
    this.git('read-tree', '--reset', 'HEAD');
    // This fails for each file that a partial clone lacks, and writes the others.
    spawnSync('git', ['checkout-index', '--all', '--force', '--index'], { cwd: this.dir, stdio: 'ignore' });
    this.git('clean', '--force', '--quiet', '-dx');
    return this;
  }
}
