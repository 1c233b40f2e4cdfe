import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { RULE_TRIGGERS, type NewRule } from '../../protocol/rules';
import { InputError } from '../errors';
import { placeIn, type Root } from '../workspace/roots';
import { statOf } from '../workspace/stamp';
import { splitList } from './globs';

const LONGEST_NAME = 60;
const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)$/;

export interface NewRuleFile {
  /** The workspace path. */
  path: string;
  /** The absolute path, at which nothing exists. */
  file: string;
  text: string;
}

/** Says where a new rule goes and what it starts with. Writing it is up to the caller. */
export function newRuleFile(root: Root, rule: NewRule): NewRuleFile {
  const stem = stemOf(rule.name);
  const text = ['---', ...headerLines(rule), '---', '', rule.body?.trim() ?? `# ${oneLine(rule.name)}\n`, ''].join(
    '\n',
  );
  const folders = ['.devin/rules', '.windsurf/rules'];
  const taken = folders.map((folder) => `${folder}/${stem}.md`).find((path) => existsSync(join(root.dir, path)));
  if (taken) throw new InputError(`${root.prefix}${taken} already exists. Choose another name.`);
  const at = (folder: string) => statOf(join(root.dir, folder));
  // `.windsurf/rules` is a single file in some projects.
  const folder = folders.find((path) => at(path)?.isDirectory()) ?? folders.findLast((path) => !at(path));
  if (!folder) throw new InputError(`${folders.join(' and ')} are files. Make one of them a folder.`);
  const { path, absolute } = placeIn(root, `${folder}/${stem}.md`);
  return { path, file: absolute, text };
}

const oneLine = (text: string) => text.replace(/\s+/g, ' ').trim();

function stemOf(name: string): string {
  const words = name
    .normalize('NFC')
    .toLowerCase()
    .replace(/\.md$/, '')
    .match(/[\p{L}\p{N}\p{M}]+/gu);
  const stem = words?.join('-');
  if (!stem) throw new InputError('A rule needs a name with a letter or a digit in it.');
  if (stem.length > LONGEST_NAME) throw new InputError(`A rule's name can have ${LONGEST_NAME} characters at most.`);
  return RESERVED_ON_WINDOWS.test(stem) ? `${stem}-rule` : stem;
}

function headerLines({ trigger, globs = [], description = '' }: NewRule): string[] {
  if (!RULE_TRIGGERS.includes(trigger)) throw new InputError(`The trigger must be one of ${RULE_TRIGGERS.join(', ')}.`);
  const patterns = globs.map(oneLine).flatMap(splitList);
  const summary = oneLine(description);
  if (trigger === 'glob' && patterns.length === 0) throw new InputError('A glob rule needs a pattern, such as *.sql.');
  if (trigger === 'model_decision' && !summary) throw new InputError('A model-decision rule needs a description.');
  return [
    `trigger: ${trigger}`,
    ...(summary ? [`description: ${JSON.stringify(summary)}`] : []),
    ...(trigger === 'glob' ? [`globs: ${patterns.join(', ')}`] : []),
  ];
}
