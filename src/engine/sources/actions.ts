import { describeActions, type ActionNote } from '../flow/describe';
import { currentFailures } from '../flow/failures';
import type { IsShown, Note } from '../prompt/offers';
import type { Source } from './source';

/** A note is worth several pieces of code of its size, since nothing else can tell what happened. */
const WORTH = 2;
const COMMAND_NOT_FOUND = 127;

export const actionsSource: Source = {
  name: 'action',
  gather({ actions }) {
    const now = Date.now();
    const written = new WeakMap<IsShown, ActionNote[]>();
    const notesGiven = (isShown: IsShown) => {
      const notes = written.get(isShown) ?? describeActions(actions, now, isShown);
      written.set(isShown, notes);
      return notes;
    };
    const notes = describeActions(actions, now);
    // A mistyped command does not displace the failure before it.
    const lastReal = currentFailures(actions).findIndex(({ action }) => action.exitCode !== COMMAND_NOT_FOUND);
    const urgent = notes.filter(({ kind }) => kind === 'failure').slice(-1 - Math.max(0, lastReal));
    const offers = notes.map(({ kind, title, path, reason, value }, i): Note => {
      const forms = (isShown: IsShown) => {
        const note = kind === 'edit' ? notesGiven(isShown)[i] : notes[i];
        return [note?.text, note?.brief].filter((text) => text !== undefined);
      };
      const isUrgent = urgent.some((note) => note === notes[i]);
      return {
        source: 'action',
        tier: isUrgent ? 'failure' : 'rest',
        mayCut: isUrgent,
        title,
        path,
        reason,
        value: value * WORTH,
        forms,
      };
    });
    return { offers };
  },
};
