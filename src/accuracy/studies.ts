/**
 * Runs members that each need several trials. A member's study yields the trial that it wants, and gets the outcome
 * back. It depends on nothing else, so replaying the outcomes restores it. Members that want the same trial share a run.
 */
import type { Batch, BatchOutput, BatchState, Piece } from "../contract/model.ts";

/** What one trial gave for one member. */
export type Outcome = BatchState;
export type Study<Trial, Finding> = Generator<Trial, Finding, Outcome>;

/** One trial of some members. It may take only the first few of those offered, and gives an outcome for each. */
export interface Run extends Omit<Batch, "collect"> {
  outcomes(): Outcome[] | Promise<Outcome[]>;
}

export interface Inquiry<Trial, Finding> {
  members: number;
  study(member: number): Study<Trial, Finding>;
  /** The trial of the lowest rank goes first, so that members which lag catch up with the rest. */
  rank(trial: Trial): number;
  start(trial: Trial, members: number[]): Promise<Run>;
  report(findings: Finding[]): BatchOutput;
  /** Large outputs that waited until their run was accepted. */
  pieces?(finding: Finding): Omit<Piece, "member">[];
  /** Frees what is kept from one run to the next. */
  release?(): void;
  /** The share of a member's work that is done after some trials, where that is known ahead. */
  share?(trials: number): number;
}

/** Part of the batch key of every model that is run so. A batch that was saved under another key starts again. */
export const studiesKey = "studies";

export class Studies<Trial, Finding> implements Batch {
  private readonly inquiry: Inquiry<Trial, Finding>;
  private members: { study: Study<Trial, Finding>; next: IteratorResult<Trial, Finding>; history: Outcome[] }[] = [];
  private running: { run: Run; members: number[] } | undefined;
  /** The state of a run that a checkpoint interrupted. */
  private interrupted: BatchState | undefined;
  private pieces: Piece[] = [];

  constructor(inquiry: Inquiry<Trial, Finding>) {
    this.inquiry = inquiry;
    this.restore({});
  }

  async advance(): Promise<number> {
    this.running ??= await this.startNext();
    if (!this.running) return 1;
    const { run, members } = this.running;
    const share = await run.advance();
    for (const piece of run.takePieces?.() ?? []) this.pieces.push({ ...piece, member: members[piece.member] });
    if (share < 1) return this.progress(members, share);
    for (const [i, outcome] of (await run.outcomes()).entries()) this.tell(members[i], outcome);
    run.release();
    this.running = undefined;
    return this.members.every((it) => it.next.done) ? 1 : this.progress([], 0);
  }

  takePieces(): Piece[] {
    return this.pieces.splice(0);
  }

  async preview() {
    return this.running?.members[0] === 0 ? this.running.run.preview?.() : undefined;
  }

  async collect(): Promise<BatchOutput> {
    return this.inquiry.report(this.members.map((it) => it.next.value as Finding));
  }

  async save(): Promise<BatchState> {
    const state: BatchState = {};
    const keep = (prefix: string, part: BatchState) => {
      for (const [name, values] of Object.entries(part)) state[`${prefix}.${name}`] = values;
    };
    keep("run.0", (await this.running?.run.save()) ?? this.interrupted ?? {});
    for (const [member, { history }] of this.members.entries())
      for (const [i, outcome] of history.entries()) keep(`${member}.${i}`, outcome);
    return state;
  }

  restore(state: BatchState): void {
    const histories: Record<string, Outcome[]> = {};
    for (const [key, values] of Object.entries(state)) {
      const [owner, position, ...name] = key.split(".");
      histories[owner] ??= [];
      histories[owner][Number(position)] ??= {};
      histories[owner][Number(position)][name.join(".")] = values;
    }
    this.release();
    this.interrupted = histories.run?.[0];
    this.members = Array.from({ length: this.inquiry.members }, (_, member) => {
      const study = this.inquiry.study(member);
      return { study, next: study.next(), history: [] };
    });
    for (const member of this.members.keys()) for (const outcome of histories[member] ?? []) this.tell(member, outcome);
  }

  release(): void {
    this.running?.run.release();
    this.inquiry.release?.();
    this.running = undefined;
  }

  private tell(member: number, outcome: Outcome): void {
    const own = this.members[member];
    own.history.push(outcome);
    own.next = own.study.next(outcome);
    if (own.next.done)
      for (const it of this.inquiry.pieces?.(own.next.value) ?? []) this.pieces.push({ ...it, member });
  }

  private async startNext() {
    const { inquiry } = this;
    const wishes = this.members.flatMap(({ next }, member) => (next.done ? [] : [{ member, trial: next.value }]));
    if (wishes.length === 0) return undefined;
    const { trial } = wishes.reduce((a, b) => (inquiry.rank(b.trial) < inquiry.rank(a.trial) ? b : a));
    const text = JSON.stringify(trial);
    const members = wishes.filter((it) => JSON.stringify(it.trial) === text).map((it) => it.member);
    const run = await inquiry.start(trial, members);
    if (this.interrupted) run.restore(this.interrupted);
    this.interrupted = undefined;
    return { run, members };
  }

  /** Where the number of trials is not known ahead, the share approaches 1 as they go by. */
  private progress(running: number[], share: number): number {
    const { share: after = (trials: number) => 1 - 0.75 ** trials } = this.inquiry;
    const active = new Set(running);
    const shares = this.members.map(({ next, history }, i) =>
      next.done ? 1 : after(history.length + (active.has(i) ? share : 0)),
    );
    return Math.min(shares.reduce((a, b) => a + b) / shares.length, 0.999);
  }
}
