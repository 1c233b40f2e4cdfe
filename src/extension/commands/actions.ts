import { QuickPickItemKind } from 'vscode';
import type { RecentAction } from '../../protocol/messages';
import { facts, plainLabel } from '../text';
import { type Choice, choose, type Command, confirm, openPlace, type Services } from './command';

const ICONS: Record<RecentAction['kind'], string> = {
  failure: 'error',
  edit: 'edit',
  terminal: 'terminal',
  problems: 'warning',
  navigation: 'eye',
  file: 'file',
};

export const showActions: Command = async (services) => {
  const { engine, tracking } = services;
  tracking.flush();
  const actions = await engine.request('actions', {});
  const hint = actions.length > 0 ? 'Newest first' : 'Nothing has been recorded';
  await choose('Recent Actions', tracking.paused ? `${hint}; tracking is paused` : hint, [
    ...actions.map((action) => actionChoice(services, action)),
    { label: '', kind: QuickPickItemKind.Separator },
    tracking.paused
      ? { label: '$(debug-start) Resume tracking', run: () => resumeTracking(services) }
      : { label: '$(debug-pause) Pause tracking', run: () => pauseTracking(services) },
    { label: '$(clear-all) Clear recent actions', run: () => clearActions(services) },
  ]);
};

export const pauseTracking: Command = ({ tracking }) => tracking.setPaused(true);

export const resumeTracking: Command = ({ tracking }) => tracking.setPaused(false);

export const clearActions: Command = async ({ tracking }) => {
  await tracking.clear();
  confirm('Recent actions cleared');
};

function actionChoice({ engine }: Services, { kind, text, path }: RecentAction): Choice {
  const [heading = '', ...block] = text.split('\n');
  return {
    label: `$(${ICONS[kind]}) ${plainLabel(heading.replace(/:$/, ''))}`,
    detail: plainLabel(facts(...block.slice(1, -1))),
    run: () => path !== undefined && openPlace(engine, path),
  };
}
