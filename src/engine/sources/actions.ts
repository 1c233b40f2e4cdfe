import { describeActions, type ActionNote } from '../flow/describe';
import type { IsShown, Note } from '../prompt/offers';
import type { Source } from './source';

/** A note is worth several pieces of code of its size, since nothing else can tell what happened. */
const WORTH = 2;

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
    const latestFailure = notes.findLastIndex(({ kind }) => kind === 'failure');
    const offers = notes.map(({ kind, title, path, reason, value }, i): Note => {
      const forms = (isShown: IsShown) => {
        const note = kind === 'edit' ? notesGiven(isShown)[i] : notes[i];
        return [note?.text, note?.brief].filter((text) => text !== undefined);
      };
      const isUrgent = i === latestFailure;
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
