import type { RenderProgress } from './types.ts'

/** Before this share of the work, the rate so far says little. */
const leastShareToEstimate = 0.02

/** Sums the progress of weighted steps. Work that the cache spared is never added, so it skews no estimate. */
export class ProgressMeter {
  #total = 0
  #done = 0
  #told = 0
  readonly #started = performance.now()

  constructor(private readonly tell?: (progress: RenderProgress) => void) {}

  /** Adds a step, and gives the function that takes its progress from 0 to 1. */
  step(weight: number): (share: number) => void {
    this.#total += weight
    let reached = 0
    return (share) => {
      if (!(share > reached)) return
      this.#done += (Math.min(1, share) - reached) * weight
      reached = Math.min(1, share)
      this.#report()
    }
  }

  finish(): void {
    this.tell?.({ progress: 1, secondsLeft: 0 })
  }

  #report(): void {
    // 1 is kept for when the files are in place.
    const progress = Math.min(0.999, this.#done / this.#total)
    if (!(progress > this.#told)) return
    this.#told = progress
    const seconds = (performance.now() - this.#started) / 1000
    this.tell?.({
      progress,
      secondsLeft: progress < leastShareToEstimate ? undefined : seconds / progress - seconds,
    })
  }
}
