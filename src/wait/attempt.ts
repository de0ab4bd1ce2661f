import type { HangUp } from "../host/network.js";

/**
 * One try, and the sockets and timers that it holds. Their callbacks refer back to it, and the native
 * build collects no cycles, so every attempt must be ended.
 */
export class Attempt {
  readonly started = performance.now();
  /** How many milliseconds it may go on. */
  lifetime: number;
  isOver = false;
  private held: HangUp[] = [];

  constructor(lifetime: number) {
    this.lifetime = lifetime;
  }

  hold(hangUp: HangUp): void {
    this.held.push(hangUp);
  }

  after(milliseconds: number, action: () => void): void {
    const timer = setTimeout(() => action(), milliseconds);
    this.hold(() => clearTimeout(timer));
  }

  end(): void {
    this.isOver = true;
    const held = this.held;
    this.held = [];
    for (const hangUp of held) hangUp();
  }
}
