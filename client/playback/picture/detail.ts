const leastScale = 0.4
const scaleStep = 0.8
/** So many paints in a row must be slow, or quick, before the size changes. */
const slowRun = 4
const quickRun = 30

/** Shrinks the canvas while painting cannot keep up with playing, as with effects where there is no GPU. */
export class Detail {
  scale = 1
  /** Slow paints in a row count up, and quick ones down. */
  #run = 0
  readonly #budget: number

  constructor(stepSeconds: number) {
    this.#budget = Math.max(stepSeconds * 1000, 1000 / 60)
  }

  time(paint: () => void): void {
    const began = performance.now()
    paint()
    const share = (performance.now() - began) / this.#budget
    this.#run = share > 0.7 ? Math.max(0, this.#run) + 1 : share < 0.3 ? Math.min(0, this.#run) - 1 : 0
    if (this.#run < slowRun && this.#run > -quickRun) return
    this.scale =
      this.#run > 0 ? Math.max(leastScale, this.scale * scaleStep) : Math.min(1, this.scale / scaleStep)
    this.#run = 0
  }
}
