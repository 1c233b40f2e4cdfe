import type { RemoteConsole } from 'vscode-languageserver';
import { Redactor } from '../engine/secrets/redactor';
import type { Gate } from '../engine/workspace/gate';

/** The only way to the editor's log channel. */
export class Log {
  /** Replaced by the engine's gate, which also knows the values in the workspace's env files. */
  gate: Pick<Gate, 'redact'> = new Redactor();

  constructor(private readonly console: RemoteConsole) {}

  redact(text: string): string {
    return this.gate.redact(text, 'prose').text;
  }

  info(line: string): void {
    this.console.info(this.redact(line));
  }

  error(error: unknown): void {
    this.console.error(this.redact(error instanceof Error ? (error.stack ?? error.message) : String(error)));
  }
}
