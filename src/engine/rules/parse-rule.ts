import type { RuleTrigger, RuleWarning } from '../../protocol/rules';
import { globsOf } from './globs';
import {
  GLOB_KEYS,
  parseHeader,
  textOf,
  withoutComment,
  withoutHeader,
  wordOf,
  type Field,
  type Header,
} from './header';
import type { RuleFormat } from './paths';

export interface ParsedRule {
  trigger: RuleTrigger;
  /** How the trigger was arrived at, when the header does not name it. */
  basis?: string;
  globs: string[];
  globsLine: number;
  description?: string;
  /** The header's own name for the rule. */
  title?: string;
  body: string;
  warnings: RuleWarning[];
}

type Activation = Pick<ParsedRule, 'trigger' | 'basis'>;

const TRIGGERS = new Map(
  (
    [
      ['always_on', 'alwayson always alwaysapply'],
      ['glob', 'glob globs autoattached filematch'],
      ['model_decision', 'modeldecision model agentrequested'],
      ['manual', 'manual manually'],
    ] as const
  ).flatMap(([trigger, words]) => words.split(' ').map((word) => [word, trigger])),
);

/** Reads a rule's normalised text. It never fails: what is doubtful becomes a warning. */
export function parseRule(text: string, format: RuleFormat, name: string): ParsedRule {
  const header = format === 'verbatim' ? withoutHeader(text) : parseHeader(text);
  const { fields, warnings } = header;
  const body = header.body.replace(/^\s*\n/, '').trimEnd();
  const globFields = GLOB_KEYS.flatMap((key) => fields.get(key) ?? []);
  const globs = [...new Set(globFields.flatMap(globsOf))];
  let description = textOf(fields.get('description'));
  const line = fields.get('trigger')?.line ?? 1;

  let activation = declared(header) ?? inferred(header, format, globs, description);
  if (['plain', 'importing', 'verbatim'].includes(format)) {
    if (activation.trigger !== 'always_on' && (fields.has('trigger') || globs.length > 0)) {
      warnings.push({ line, message: 'This kind of file is always on. For a trigger, move it into a rules folder.' });
    }
    activation = { trigger: 'always_on' };
  }
  if (activation.trigger === 'model_decision' && !description) {
    description = /^#{1,6}[ \t]+(\S.*)/m.exec(body)?.[1]?.trim() ?? name;
    warnings.push({ line, message: `A model-decision rule needs a description; "${description}" stands in for it.` });
  }
  if (activation.trigger === 'glob' && globs.length === 0 && !activation.basis) {
    warnings.push({ line, message: 'A glob rule needs "globs"; without them it applies only when named.' });
  }
  const globsLine = globFields[0]?.line ?? 1;
  return { ...activation, globs, globsLine, description, title: textOf(fields.get('name')), body, warnings };
}

function declared({ fields, warnings }: Header): Activation | undefined {
  const field = fields.get('trigger');
  const word = wordOf(field);
  if (!field || !word) return undefined;
  const trigger = TRIGGERS.get(word);
  if (trigger) return { trigger };
  const written = field.parts.join(' ').trim().slice(0, 40);
  const message = `Unknown trigger "${written}". Use always_on, glob, model_decision or manual.`;
  warnings.push({ line: field.line, message });
  return undefined;
}

function inferred(header: Header, format: RuleFormat, globs: string[], description?: string): Activation {
  const { fields, warnings } = header;
  const alwaysApply = wordOf(fields.get('alwaysapply'));
  const paths = fields.get('paths');
  if (/^(true|yes|on|1)$/.test(alwaysApply ?? '')) return { trigger: 'always_on', basis: 'alwaysApply is true' };
  if (format === 'cline' && paths && isBrokenYaml(paths)) {
    warnings.push({ line: paths.line, message: 'This is not valid YAML, so the rule is always on, as in Cline.' });
    return { trigger: 'always_on', basis: 'its header is not valid YAML' };
  }
  if (format === 'copilot' && globs.some((glob) => /^(\*\*|\*\*\/\*|\*)$/.test(glob))) {
    return { trigger: 'always_on', basis: 'applyTo covers all files' };
  }
  if (globs.length > 0) return { trigger: 'glob' };
  if (format === 'cline' && paths?.parts.join('').startsWith('[')) {
    return { trigger: 'manual', basis: 'its list of paths is empty' };
  }
  const basis = fields.size === 0 ? 'no header' : 'no trigger in its header';
  if (format === 'cline' || format === 'claude') return { trigger: 'always_on', basis };
  if (description) return { trigger: 'model_decision' };
  return { trigger: format === 'windsurf' && alwaysApply === undefined ? 'always_on' : 'manual', basis };
}

/** An unquoted `*` at a value's start, or a bracket or quote that is never closed. */
function isBrokenYaml({ parts }: Field): boolean {
  const values = parts.map(withoutComment);
  const unquoted = values.join('\n').replace(/"[^"\n]*"|'[^'\n]*'/g, 'text');
  return /(^|^- +|[[,] ?)\*|["']/m.test(unquoted) || unquoted.split('[').length !== unquoted.split(']').length;
}
