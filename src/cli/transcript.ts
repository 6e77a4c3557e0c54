import { Terminal } from "./terminal.js";

/** Keeps what a run prints, so that one which finds nothing new can stay silent. */
export class Transcript extends Terminal {
  private readonly parts: { readonly isResult: boolean; readonly text: string }[] = [];

  override result(output: string | Buffer): void {
    this.parts.push({ isResult: true, text: output.toString() });
  }

  override message(text: string): void {
    this.parts.push({ isResult: false, text });
  }

  equals(other: Transcript | undefined): boolean {
    return JSON.stringify(this.parts) === JSON.stringify(other?.parts);
  }

  printTo(terminal: Terminal): void {
    for (const { isResult, text } of this.parts) {
      if (isResult) terminal.result(text);
      else terminal.message(text);
    }
  }
}
