// What one run teaches the next on the same GPU, even of another event: how long each step takes, and what room it needs.

import type { Gpu } from '../gpu/gpu.ts';
import { BATCH_MS } from '../gpu/queue.ts';
import type { Chain, PlannedStep } from './chain.ts';
import { isSameValues, type Values } from './parameter.ts';
import type { Stage } from './stage.ts';

/** Some drivers finish compiling a kernel at its first dispatch, so a stage's first time counts for at most this. */
const FIRST_MS = 20;

const paces = new WeakMap<Gpu, WeakMap<Chain, Pace>>();

export class Pace {
  private readonly durations = new Map<string, { milliseconds: number; size: number }>();
  private readonly timed = new Set<Stage>();
  private room: { capacities: Map<string, number>; size: number; values: Values } | undefined;

  static of(gpu: Gpu, chain: Chain): Pace {
    const byChain = paces.get(gpu) ?? new WeakMap<Chain, Pace>();
    const pace = byChain.get(chain) ?? new Pace();
    paces.set(gpu, byChain.set(chain, pace));
    return pace;
  }

  /** For an event of `size` hits or words. A search grows about as the square of that, and the rest in proportion. */
  expectedMs({ id }: PlannedStep, size: number): number | undefined {
    const last = this.durations.get(id);
    if (!last) return undefined;
    const ratio = (size + 1) / (last.size + 1);
    return last.milliseconds * ratio * Math.max(1, ratio);
  }

  noteTime({ id, stage }: PlannedStep, milliseconds: number, size: number): void {
    this.durations.set(id, {
      milliseconds: this.timed.has(stage) ? milliseconds : Math.min(milliseconds, FIRST_MS),
      size,
    });
    this.timed.add(stage);
  }

  /** Divides the wall time of a batch among its steps, in the proportions of their last times. */
  share(wallMs: number, plans: PlannedStep[]): number[] {
    const weights = plans.map(({ id }) => this.durations.get(id)?.milliseconds || 0.01);
    const total = weights.reduce((sum, weight) => sum + weight);
    return weights.map((weight) => (wallMs * weight) / total);
  }

  /** How many of these steps to submit at once. One that has never run goes alone. */
  batchOf(plans: PlannedStep[], size: number): number {
    let total = 0;
    const over = plans.findIndex((plan) => {
      total += this.expectedMs(plan, size) ?? 2 * BATCH_MS;
      return total > BATCH_MS;
    });
    return over < 0 ? plans.length : Math.max(1, over);
  }

  noteRoom(capacities: Map<string, number>, size: number, values: Values): void {
    this.room = { capacities: new Map(capacities), size, values };
  }

  /** The capacities that the last event needed, if that was of a like size and had the same values. */
  roomFor(size: number, values: Values): Map<string, number> {
    const { room } = this;
    const isAlike = room && size < 2 * room.size && room.size < 2 * size && isSameValues(room.values, values);
    return new Map(isAlike ? room.capacities : []);
  }
}
