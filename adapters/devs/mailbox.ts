import type { Value } from 'consort/adapter';
import type { Outlet } from './simulator.js';

interface Letter {
  readonly port: number;
  readonly rank: number;
  readonly value: Value;
}

/** Gathers one receiver's values of a tag, and hands them on in coupling order whatever order they came in. */
export class Mailbox {
  private letters: Letter[] = [];
  private inOrder = true;

  constructor(private readonly receiver: Outlet) {}

  /** @param rank The place of the value's route among all the routes to this receiver. */
  post(port: number, rank: number, value: Value): void {
    const { letters } = this;
    if (letters.length > 0 && rank < letters[letters.length - 1].rank) this.inOrder = false;
    letters.push({ port, rank, value });
  }

  deliver(): void {
    const { letters } = this;
    if (letters.length === 0) return;
    // The sort is stable, so the values of one route stay in the order they were sent.
    if (!this.inOrder) letters.sort((a, b) => a.rank - b.rank);
    this.letters = [];
    this.inOrder = true;
    for (const { port, value } of letters) this.receiver.push(port, value);
  }
}
